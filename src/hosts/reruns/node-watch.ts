// `node --watch` and `node --test --watch` follow the files that their child says it has loaded.
import path from 'node:path';
import type { Suite } from '../../suite/suite';
import { tryStat } from '../../util/files';
import { filesBelow, projectRoot } from './project-files';

const SOURCE = /\.[cm]?[jt]sx?$/;

function inputsOf(
  suite: Pick<Suite, 'tests' | 'programs' | 'settings'>,
  testDir: string,
): string[] {
  const { fixtures } = suite.settings;
  const root = projectRoot(testDir);
  const data = [
    ...suite.tests.map(({ absolutePath }) => absolutePath),
    ...(fixtures && tryStat(fixtures)?.isDirectory() ? filesBelow(fixtures) : []),
  ];
  const code = [
    ...suite.programs.map((program) => program.path),
    ...filesBelow(root).filter((file) => SOURCE.test(file)),
  ];
  // On Linux a new file, or one saved by renaming, shows only in its folder. Reports are written to
  // the root and beside the tests, and would set off one run after another.
  const folders = [
    ...data.map(path.dirname),
    ...code.map(path.dirname).filter((folder) => folder !== testDir),
  ].filter((folder) => folder !== root && folder !== process.cwd());
  // By its own path, a folder is left to Node's recursive watcher, which loses a renamed file.
  const aliases = process.platform === 'linux' ? folders.map((it) => `/proc/self/root${it}`) : [];
  return [...new Set([...data, ...code, ...aliases])];
}

/** Adds the scripts, fixtures and programs. Call it after the run, which may build or update them. */
export function reportInputs(suite: Pick<Suite, 'tests' | 'programs' | 'settings'>): void {
  const testDir = path.dirname(path.resolve(process.argv[1] ?? 'test'));
  // The watcher drops the rest of a list at the first file that is missing.
  process.send?.({ 'watch:require': inputsOf(suite, testDir).filter((file) => tryStat(file)) });
}
