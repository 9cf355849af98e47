import fs from 'node:fs';
import Module from 'node:module';
import path from 'node:path';
import { nodeOptionsFor, type Program } from '../../core/process/programs';

// A preload can hide itself from the program and its children, which NODE_COMPILE_CACHE cannot.
const PRELOAD = `require('node:module').enableCompileCache(__dirname);
const at = process.execArgv.indexOf('--require=' + __filename);
if (at >= 0) process.execArgv.splice(at, 1);
delete require.cache[__filename];
`;

/** The program, with an option that makes Node keep its compiled code under `tempDir` if it can. */
export function withCompileCache(
  program: Program,
  env: Readonly<Record<string, string>>,
  tempDir: string,
): Program {
  // Coverage is less exact for cached code.
  if (!('enableCompileCache' in Module) || env.NODE_V8_COVERAGE || env.NODE_COMPILE_CACHE)
    return program;
  try {
    const preload = path.join(fs.realpathSync(tempDir), 'compile-cache', 'enable.cjs');
    if (!fs.existsSync(preload)) {
      // If a write fails, the folder stays and later calls go without a cache.
      fs.mkdirSync(path.dirname(preload));
      fs.writeFileSync(`${preload}.new`, PRELOAD);
      fs.renameSync(`${preload}.new`, preload);
    }
    return {
      ...program,
      nodeOptions: [...(nodeOptionsFor(program) ?? []), `--require=${preload}`],
    };
  } catch {
    return program;
  }
}
