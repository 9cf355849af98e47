import fs from 'node:fs';
import { Script } from 'node:vm';

export interface CachedModule {
  readonly exports: unknown;
  /** V8 keeps only the functions that have run, so call this after work of the usual kind. */
  saveCache(): void;
}

/**
 * Loads a bundle that lies beside this one with V8's compiled code from an earlier run, since
 * compiling is half of a short run's time. The cache is kept beside the bundle, so whoever can
 * change it could change the code too.
 */
export function requireCached(file: string): CachedModule {
  if (process.versions.bun !== undefined) return { exports: require(file), saveCache() {} };
  const version = `${process.versions.v8}-${process.arch}-${fs.statSync(file).mtimeMs}`;
  const cacheFile = `${file}.${version}.cache`;
  const cachedData = tryRead(cacheFile);
  const source = `(function (module, require, __dirname) {${fs.readFileSync(file, 'utf8')}\n})`;
  const script = new Script(source, { filename: file, cachedData });
  const module = { exports: {} };
  script.runInThisContext()(module, require, __dirname);
  return {
    exports: module.exports,
    saveCache() {
      // V8 rejects what was compiled under other flags.
      if (!cachedData || script.cachedDataRejected) save(script, cacheFile);
    },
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
  try {
    const fd = fs.openSync(draft, 'wx');
    try {
      fs.writeFileSync(fd, script.createCachedData());
      // V8 does not verify the data, so a crash must never leave a partial file under the final name.
      fs.fsyncSync(fd);
      fs.renameSync(draft, cacheFile);
    } finally {
      fs.closeSync(fd);
      fs.rmSync(draft, { force: true });
    }
  } catch {
    // A read-only or full installation starts a little more slowly.
  }
}
