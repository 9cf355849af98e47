import type { ScriptResult } from '../engine/api';
import type { Params } from './params';
import { Suite } from './suite';

/**
 * Runs scripts with no test runner, and resolves to their results in the scripts' order.
 * Rejects only for bad params or no scripts.
 */
export async function runScripts(params: Params = {}): Promise<ScriptResult[]> {
  const suite = new Suite(params, { resendSignal: 'unhandled' });
  suite.checkFiles();
  try {
    return await Promise.all(
      suite.runAll(suite.tests, async (test) => (await suite.run(test)).result),
    );
  } finally {
    await suite.close();
  }
}
