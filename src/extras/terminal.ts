import type { Command, TestScript } from '../index';

const END_OF_INPUT = '\x04';

export const ptyRun: Command = {
  usage: '[!] pty-run input program [args...]',
  summary:
    'Runs a program with all three streams on a terminal, types the input file and then Ctrl-D, and sets stdout to what the terminal showed.',
  async run(ts: TestScript, _neg, [file, program, ...args]) {
    if (file === undefined || program === undefined) {
      ts.fatal('usage: pty-run input program [args...]');
    }
    const input = ts.readBytes(file);
    const job = await ts.start(program, args, { terminal: true });
    // In mid-line, Ctrl-D only hands over the line so far.
    const endsLine = input.length === 0 || input.at(-1) === 0x0a;
    job.write(Buffer.concat([input, Buffer.from(END_OF_INPUT.repeat(endsLine ? 1 : 2))]));
    await job.wait();
  },
};

export const ptyStart: Command = {
  usage: '[!] pty-start name program [args...]',
  summary: 'Starts a background job on a terminal, for send, waitmatch, wait and kill.',
  async run(ts: TestScript, _neg, [name = '', program, ...args]) {
    if (!/^\w+$/.test(name) || program === undefined) {
      ts.fatal('usage: pty-start name program [args...]');
    }
    await ts.start(program, args, { name, terminal: true });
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
