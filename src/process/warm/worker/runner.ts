// The entry point of a process that runs a warm program. It calls `main` `once`, or for call after
// call it must `serve` that `main` or `reload` the whole program.
import { callMain, loadMain } from './call-main';

const [mode, shim = '', file = '', ...args] = process.argv.slice(2);

if (mode === 'once') {
  void loadMain({ shim, file }, args).then((main) => callMain(main, file, args));
} else {
  // A bundle of its own, which a cold call need not read. It calls `main` through this one,
  // so that warm and cold stack traces agree.
  const { serve } = require(`${__dirname}/server.js`) as typeof import('./server');
  serve({ shim, file }, mode === 'serve' ? { callMain, loadMain } : undefined);
}
