// The worker depends on Node's internals, which change without notice, so it checks as it starts
// that they still do what it needs.
import fs from 'node:fs';
import Module from 'node:module';
import net from 'node:net';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import type { PendingWork } from './pending-work';
import type { ModuleCaches } from './reload/module-caches';

/** Its message completes "cold for". */
export class SelfTestFailure extends Error {
  constructor(what: string) {
    super(`a failed self-test on Node ${process.versions.node}: ${what}`);
  }
}

export const LOST_CALLBACK = 'a request did not call back';

/** The worker's entry file, which does nothing when it is loaded as a module. */
const PROBE = process.argv[1] as string;

/** Never settles if a callback is lost, which the caller sees as an empty event loop. */
export async function testRequests(pending: PendingWork): Promise<void> {
  const requests = [
    // Yarn's loader replaces most of `fs` with functions that start later, but not this one.
    (done: () => void) => fs.statfs(PROBE, done),
    // Nothing can listen on a folder, so this is refused.
    (done: () => void) => net.connect('/').on('error', Boolean).on('close', done),
  ];
  for (const request of requests) {
    await new Promise<void>((done) => {
      request(done);
      if (!pending.isUnderWay) throw new SelfTestFailure('a request was not seen');
    });
  }
}

export async function testModuleCaches(caches: ModuleCaches): Promise<void> {
  const require = Module.createRequire(PROBE);
  const load = async (): Promise<unknown[]> => {
    const required = require(`./${path.basename(PROBE)}`);
    const imported = await caches.loader.import(pathToFileURL(PROBE).href, undefined, {
      __proto__: null,
    });
    caches.clear();
    return [required, imported];
  };
  caches.clear();
  const first = await load();
  if (caches.mention(path.dirname(PROBE)) || (await load()).some((it) => first.includes(it)))
    throw new SelfTestFailure('a module cache did not empty');
}
