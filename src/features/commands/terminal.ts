import type { StartOptions, TestScript } from '../../core/api';
import { type Parser, readyMade } from './define';

const RUN_USAGE = 'pty-run input program [args...]';
const START_USAGE = 'pty-start name program [args...]';

const withSize = (usage: string): string => usage.replace(' ', ' [-size=COLSxROWS] ');

interface Start {
  readonly terminal: StartOptions['terminal'];
  /** The word between the flag and the program. */
  readonly first: string;
  readonly program: string;
  readonly args: string[];
}

function parseStart(ts: Parser, usage: string, words: readonly string[]): Start {
  const hasSize = /^-size(?:=|$)/.test(words[0] ?? '');
  const size = /^-size=([1-9]\d*)x([1-9]\d*)$/.exec(words[0] ?? '');
  const [first = '', program, ...args] = words.slice(hasSize ? 1 : 0);
  if (program === undefined || (hasSize && !size)) {
    ts.fatal(`usage: ${hasSize ? withSize(usage) : usage}`);
  }
  const terminal = size ? { columns: Number(size[1]), rows: Number(size[2]) } : true;
  return { terminal, first, program, args };
}

export const ptyRun = readyMade({
  usage: `[!] ${withSize(RUN_USAGE)}`,
  summary:
    'Runs a program with all three streams on a terminal, types the input file and then Ctrl-D, and sets stdout to all that the program sent there.',
  takesPlainWords: true,
  parse: (ts, _neg, words) => parseStart(ts, RUN_USAGE, words),
  async run(ts, _neg, { terminal, first: file, program, args }) {
    const input = ts.readBytes(file);
    const job = await ts.start(program, args, { terminal });
    job.write(input);
    job.endInput();
    await job.wait();
  },
});

export const ptyStart = readyMade({
  usage: `[!] ${withSize(START_USAGE)}`,
  summary:
    'Starts a background job on a terminal, for screen, press, send, waitmatch, wait and kill.',
  takesPlainWords: true,
  parse(ts, _neg, words) {
    const start = parseStart(ts, START_USAGE, words);
    return /^\w+$/.test(start.first) ? start : ts.fatal(`usage: ${START_USAGE}`);
  },
  async run(ts, _neg, { terminal, first: name, program, args }) {
    await ts.start(program, args, { name, terminal });
  },
});

export const send = readyMade({
  usage: '[-close] name text',
  summary:
    "Types on a job's terminal, or writes to its pipe. The text takes Go's string escapes: \\r is Enter. -close then ends the job's input, and needs no text.",
  parse(ts: Parser, neg, args) {
    if (neg) ts.fatal('unsupported: ! send');
    const closes = args[0] === '-close';
    const [name, text, ...rest] = args.slice(closes ? 1 : 0);
    if (!name || (text === undefined && !closes) || rest.length > 0)
      ts.fatal('usage: send name text');
    return { name, text, closes };
  },
  run(ts: TestScript, _neg, { name, text, closes }) {
    const job = ts.backgroundCmds().find((candidate) => candidate.name === name);
    if (!job) ts.fatal(`usage: send name text: unknown background process "${name}"`);
    if (text !== undefined) job.write(ts.unescape(text));
    if (closes) job.endInput();
  },
});
