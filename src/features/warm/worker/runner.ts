// The entry point of a process that runs a warm program. Its first argument is `once` to call `main`
// and exit, `serve` to call `main` for each call, or `reload` to load the program for each call.
import { callMain, loadMain } from './call-main';

const [mode, shim = '', file = '', ...args] = process.argv.slice(2);

if (require.main !== module) {
  // The worker's self-test is loading this file.
} else if (mode === 'once') {
  void loadMain({ shim, file }, args).then((main) => callMain(main, file, args));
} else {
  // It calls `main` through this bundle, so that warm and cold stack traces agree.
  const { serve } = loadServer();
  serve({ shim, file }, mode === 'serve' ? { callMain, loadMain } : undefined);
}

/**
 * A bundle of its own, which a cold call need not read. It is named as a part of Node, since Node
 * decides on some warnings by the nearest frame that is not.
 */
function loadServer(): typeof import('./server') {
  const { compileFunction } = require('node:vm') as typeof import('node:vm');
  const { readFileSync } = require('node:fs') as typeof import('node:fs');
  const filename = 'node:testscript/worker';
  const source = readFileSync(`${__dirname}/server.js`, 'utf8');
  const server = { exports: {} };
  const evaluate = compileFunction(source, ['module', 'require', '__filename'], { filename });
  evaluate(server, require, filename);
  return server.exports as typeof import('./server');
}
