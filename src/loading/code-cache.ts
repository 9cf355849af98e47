import fs from 'node:fs';
import { Script } from 'node:vm';
import type { Part } from './parts';

/**
 * Opens parts with the help of V8's compiled code from an earlier run, since compiling is half of a
 * short run's time. It lies beside them, where nobody can write who could not change the code itself.
 */
export class CodeCache {
  readonly #missing = new Map<string, Script>();

  readonly open = (file: string): Part => {
    if (process.versions.bun !== undefined) return require(file);
    const version = `${process.versions.v8}-${process.arch}-${fs.statSync(file).mtimeMs}`;
    const cacheFile = `${file}.${version}.cache`;
    const cachedData = tryRead(cacheFile);
    // The build leaves only ASCII, which needs no decoding.
    const source = `(function (module) {${fs.readFileSync(file, 'latin1')}\n})`;
    const script = new Script(source, { filename: file, cachedData });
    // V8 rejects what was compiled under other flags.
    if (!cachedData || script.cachedDataRejected) this.#missing.set(cacheFile, script);
    const module = {} as { exports: Part };
    script.runInThisContext()(module);
    return module.exports;
  };

  /** Only functions that have run are kept, so call it after work of the usual kind. */
  readonly fill = (): void => {
    for (const [cacheFile, script] of this.#missing) save(script, cacheFile);
  };
}

function tryRead(file: string): Buffer | undefined {
  try {
    return fs.readFileSync(file);
  } catch {
    return undefined;
  }
}

function save(script: Script, cacheFile: string): void {
  const draft = `${cacheFile}.${process.pid}.cache`;
  let fd: number | undefined;
  try {
    fd = fs.openSync(draft, 'wx');
    fs.writeFileSync(fd, script.createCachedData());
    // V8 does not check the data, so the name must never stand for half of it.
    fs.fsyncSync(fd);
    fs.renameSync(draft, cacheFile);
  } catch {
    // A read-only or full installation starts a little more slowly.
    if (fd !== undefined) fs.rmSync(draft, { force: true });
  } finally {
    if (fd !== undefined) fs.closeSync(fd);
  }
}
