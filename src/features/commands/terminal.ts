import type { Command, StartOptions, TestScript } from '../../index';

const RUN_USAGE = 'pty-run input program [args...]';
const START_USAGE = 'pty-start name program [args...]';

const withSize = (usage: string): string => usage.replace(' ', ' [-size=COLSxROWS] ');

/** The terminal that the flag asks for, the word after it, and the program with its arguments. */
function parse(ts: TestScript, usage: string, words: readonly string[]) {
  const hasSize = /^-size(?:=|$)/.test(words[0] ?? '');
  const size = /^-size=([1-9]\d*)x([1-9]\d*)$/.exec(words[0] ?? '');
  const [first = '', program, ...args] = words.slice(hasSize ? 1 : 0);
  if (program === undefined || (hasSize && !size)) {
    ts.fatal(`usage: ${hasSize ? withSize(usage) : usage}`);
  }
  const terminal: StartOptions['terminal'] = size
    ? { columns: Number(size[1]), rows: Number(size[2]) }
    : true;
  return { terminal, first, program, args };
}

export const ptyRun: Command = {
  usage: `[!] ${withSize(RUN_USAGE)}`,
  summary:
    'Runs a program with all three streams on a terminal, types the input file and then Ctrl-D, and sets stdout to all that the program sent there.',
  async run(ts: TestScript, _neg, words) {
    const { terminal, first: file, program, args } = parse(ts, RUN_USAGE, words);
    const input = ts.readBytes(file);
    const job = await ts.start(program, args, { terminal });
    job.write(input);
    job.endInput();
    await job.wait();
  },
};

export const ptyStart: Command = {
  usage: `[!] ${withSize(START_USAGE)}`,
  summary:
    'Starts a background job on a terminal, for screen, press, send, waitmatch, wait and kill.',
  async run(ts: TestScript, _neg, words) {
    const { terminal, first: name, program, args } = parse(ts, START_USAGE, words);
    if (!/^\w+$/.test(name)) ts.fatal(`usage: ${START_USAGE}`);
    await ts.start(program, args, { name, terminal });
  },
};

export const send: Command = {
  usage: 'name text',
  summary: "Types on a job's terminal. The text takes Go's string escapes: \\r is Enter.",
  run(ts: TestScript, neg, [name, text, ...rest]) {
    if (neg) ts.fatal('unsupported: ! send');
    if (!name || text === undefined || rest.length > 0) ts.fatal('usage: send name text');
    const job = ts.backgroundCmds().find((candidate) => candidate.name === name);
    if (!job) ts.fatal(`usage: send name text: unknown background process "${name}"`);
    job.write(ts.unescape(text));
  },
};
