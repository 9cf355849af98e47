// The entry point of a process that runs a warm program: `once`, or `serve` for call after call.
import { callMain, loadMain } from './call-main';

const [mode, shim = '', file = '', ...args] = process.argv.slice(2);

if (mode === 'serve') {
  // A bundle of its own, which a cold call need not read. It calls `main` through this one,
  // so that warm and cold stack traces agree.
  const { Server } = require(`${__dirname}/server.js`) as typeof import('./server');
  new Server({ shim, file }, { callMain, loadMain }).serveNext();
} else {
  void loadMain({ shim, file }, args).then((main) => callMain(main, file, args));
}
