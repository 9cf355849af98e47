import path from 'node:path';
import { nearestWith } from '../../../util/ancestors';
import { tryStat } from '../../../util/files';

/** The variables by which a page written for tryscript finds its project. */
export function projectVariables(pageDir: string): Record<string, string | undefined> {
  const packageRoot = nearestWith('package.json', pageDir);
  const gitRoot = nearestWith('.git', pageDir);
  const bin = packageRoot && path.join(packageRoot, 'node_modules', '.bin');
  return {
    TRYSCRIPT_TEST_DIR: pageDir,
    TRYSCRIPT_PACKAGE_ROOT: packageRoot,
    TRYSCRIPT_GIT_ROOT: gitRoot,
    TRYSCRIPT_PROJECT_ROOT:
      (gitRoot ?? '').length > (packageRoot ?? '').length ? gitRoot : packageRoot,
    TRYSCRIPT_PACKAGE_BIN: bin && tryStat(bin) ? bin : undefined,
  };
}
