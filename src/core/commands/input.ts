import { Fault } from '../errors';
import { goCommand, usageError } from './define';

const CONFLICT = "conflicting use of 'stdin' and 'ttyin -stdin'";

export const stdin = goCommand({
  name: 'stdin',
  usage: 'filename',
  summary: 'Makes a file, or stdout, stderr or ttyout, the input of the next program.',
  arity: [1, 1],
  async run(ts, _neg, [file = ''], engine) {
    if (engine.streams.ttyin?.use === 'stdin') throw new Fault(CONFLICT);
    ts.stdin = await engine.files.loadStreamOrFile(file);
  },
});

export const ttyin = goCommand({
  name: 'ttyin',
  usage: '[-stdin] filename',
  summary:
    'Gives the next exec a controlling terminal on which the file is typed. With -stdin the terminal is also its standard input.',
  arity: [1, 2],
  async run(ts, _neg, args, engine) {
    const asStdin = args.length === 2;
    if (asStdin && args[0] !== '-stdin') throw usageError('ttyin', '[-stdin] filename');
    if (asStdin && ts.stdin.length > 0) throw new Fault(CONFLICT);
    const data = await engine.files.loadStreamOrFile(args.at(-1) ?? '');
    if (data.length === 0) throw new Fault('tty input file is empty');
    const use = asStdin ? 'stdin' : (engine.streams.ttyin?.use ?? 'controlling');
    engine.streams.ttyin = { data, use };
  },
});
