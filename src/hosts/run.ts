import type { HostName, Params } from '../suite/params';
import { callerFolders } from '../suite/project/caller';
import { UsageError, validate, withoutWrapper } from '../suite/validate';
import { bun } from './bun';
import { Group } from './group';
import { globals, type Host } from './host';
import { jest } from './jest';
import { mocha } from './mocha';
import { node } from './node';
import { vitest } from './vitest';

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

const BY_NAME: Record<HostName, Host> = { jest, vitest, mocha, bun, node, 'node:test': node };

/** Bun comes last, since it can also be the runtime of the others. */
const RUNNERS: readonly Host[] = [vitest, jest, mocha, bun];

/** Another runner would ignore node:test's failures, or exit before they happen. */
function hasForeignGlobals(): boolean {
  const tests = [globals.it, globals.test].filter((value) => typeof value === 'function');
  if (tests.length === 0) return false;
  const { it, test } = require('node:test') as typeof import('node:test');
  return !tests.some((value) => value === it || value === test);
}

function chooseHost(name: HostName | undefined): Host {
  const running = RUNNERS.find((host) => host.isRunning());
  if (name === undefined) {
    if (running || !hasForeignGlobals()) return running ?? node;
    throw new UsageError(
      'this test runner is not one that run() knows. Name one with param "host", or use "await runScripts()" in a test',
    );
  }
  const wanted = BY_NAME[name];
  if (!running || running === wanted) return wanted;
  throw new UsageError(
    `param "host" asks for ${wanted.title}, but this file is being run by ${running.title}`,
  );
}
