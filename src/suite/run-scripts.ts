import type { ScriptResult } from '../core/api';
import type { Params } from './params';
import { callerFolders } from './project/caller';
import { Suite } from './suite';
import { withoutWrapper } from './validate';

/**
 * Runs scripts with no test runner, and resolves to their results in the scripts' order.
 * Rejects only for bad params or no scripts.
 */
export async function runScripts(params: Params = {}): Promise<ScriptResult[]> {
  const suite = new Suite(withoutWrapper(params), {
    resendSignal: 'unhandled',
    fallbacks: callerFolders(runScripts),
  });
  suite.checkFiles();
  const stopCatching = suite.late.catchOwn();
  const pending = suite.runAll(suite.tests, (test) => suite.run(test));
  const outcomes = await Promise.all(pending)
    .finally(() => suite.close())
    .finally(stopCatching);
  return suite.late.addTo(outcomes).map(({ result }) => result);
}
