import fs from 'node:fs';
import path from 'node:path';
import { Script } from 'node:vm';

/**
 * Loads a bundle with the help of V8's compiled code from an earlier run, since parsing it is half
 * of a short run's time. The cache lies beside the bundle, where nobody can write who could not
 * change the code itself.
 */
export function requireWithCache(file: string): unknown {
  if (process.versions.bun !== undefined) return require(file);
  const version = `${process.versions.v8}-${process.arch}-${fs.statSync(file).mtimeMs}`;
  const cacheFile = `${file}.${version}.cache`;
  const cachedData = fs.existsSync(cacheFile) ? fs.readFileSync(cacheFile) : undefined;
  // The build leaves only ASCII, which needs no decoding.
  const source = `(function (module, require, __dirname) {${fs.readFileSync(file, 'latin1')}\n})`;
  const script = new Script(source, { filename: file, cachedData });
  // At the end, when it has the functions that ran too.
  if (!cachedData) process.on('exit', () => save(script, cacheFile));
  const module = { exports: {} };
  script.runInThisContext()(module, require, path.dirname(file));
  return module.exports;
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
