import type { Params } from '../suite/params';
import { callerFolders } from '../suite/project/caller';
import { validate, withoutWrapper } from '../suite/validate';
import { chooseHost } from './choose';
import { Group } from './group';

/**
 * Registers one test per script with the test runner that has loaded the calling file: Jest,
 * node:test, Vitest, Mocha or Bun. Call it at the top of a file or directly in a `describe` block.
 * Throws for bad params or no scripts.
 */
export function run(params: Params = {}): void {
  params = withoutWrapper(params);
  validate(params);
  const host = chooseHost(params.host);
  const updateScripts = params.updateScripts ?? (host.wantsUpdate?.() || undefined);
  // A param that forbids updates wins over any flag.
  const howToUpdate =
    params.updateScripts === false
      ? 'the param updateScripts: true'
      : (host.updateCommand ?? 'TESTSCRIPT_UPDATE=1');
  const fallbacks = callerFolders(run);
  host.register(new Group({ ...params, updateScripts }, { fallbacks }, howToUpdate));
}
