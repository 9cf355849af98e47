import type { HostName } from '../suite/params';
import { UsageError } from '../suite/validate';
import { bun } from './bun';
import { globals, type Host } from './host';
import { jest } from './jest';
import { mocha } from './mocha';
import { node } from './node';
import { vitest } from './vitest';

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

export function chooseHost(name: HostName | undefined): Host {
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
