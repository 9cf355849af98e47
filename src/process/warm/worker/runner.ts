// The entry point of a process that runs a warm program: `once`, or `serve` for call after call.
import { callMain, loadMain } from './call-main';

const [mode, shim = '', file = '', ...args] = process.argv.slice(2);

if (mode === 'serve') {
  const { Server } = require('./server') as typeof import('./server');
  new Server({ shim, file }).serveNext();
} else {
  void loadMain({ shim, file }, args).then((main) => callMain(main, file, args));
}
