// Programs, their input, and background jobs.

import { goQuote } from '../../util/go-strings';
import type { TestScript } from '../api';
import { Fault, Mismatch, ProgramFailure } from '../errors';
import { signalNamed } from '../process/exit';
import type { CommandEntry } from '../registry';
import { defineCommand, goCommand, type Internals, usageError } from './define';

/** The job's name, perhaps empty, if the word is `&` or `&name&`. */
export function backgroundName(word: string | undefined): string | undefined {
  return word === '&' ? '' : /^&(\w+)&$/.exec(word ?? '')?.[1];
}

interface ExecArgs {
  readonly program: string;
  readonly args: readonly string[];
  readonly job: string | undefined;
}

function parseExec(words: readonly string[]): ExecArgs {
  const job = backgroundName(words.at(-1));
  const [program, ...args] = job === undefined ? words : words.slice(0, -1);
  if (program === undefined) throw usageError('exec', 'program [args...] [&]');
  return { program, args, job };
}

async function runProgram(
  _ts: TestScript,
  neg: boolean,
  { program, args, job }: ExecArgs,
  { foreground, jobs, transcript, steps: { line } }: Internals,
): Promise<void> {
  try {
    if (job !== undefined) return void (await jobs.start(program, args, { name: job }));
    await foreground.exec(program, args);
  } catch (error) {
    if (!(error instanceof ProgramFailure)) throw error;
    transcript.line(`[${error.message}]`);
    if (error.exitCode === null && error.signal === null)
      line.clue = { kind: 'not-started', program, reason: error.message };
    if (line.expects === 'success') throw new Mismatch('unexpected command failure');
    return;
  }
  if (neg) throw new Mismatch('unexpected command success');
}

export const exec: CommandEntry<Internals> = {
  ...goCommand({
    name: 'exec',
    usage: 'program [args...] [&]',
    summary:
      'Runs a program, which must succeed. A last word of & or &name& makes it a background job.',
    negatable: true,
    takesPlainWords: true,
    parse: parseExec,
    run: runProgram,
  }),
  kind: 'program',
};

/** Lets a program under test run without `exec` before it. */
export function programCommand(
  name: string,
  requireExplicitExec: boolean,
): CommandEntry<Internals> {
  const command = defineCommand('project', {
    name,
    usage: '[args...] [&]',
    summary: 'Runs the program of this name.',
    negatable: true,
    takesPlainWords: true,
    parse(args) {
      if (!requireExplicitExec) return parseExec([name, ...args]);
      throw new Fault(
        `use 'exec ${name}' rather than '${name}' (because RequireExplicitExec is enabled)`,
      );
    },
    run: runProgram,
  });
  return { ...command, kind: 'program' };
}

const CONFLICT = "conflicting use of 'stdin' and 'ttyin -stdin'";

export const stdin = goCommand({
  name: 'stdin',
  usage: 'filename',
  summary: 'Makes a file, or stdout, stderr or ttyout, the input of the next program.',
  arity: [1, 1],
  paths: 'all',
  streams: 'all',
  isReadOnly: true,
  async run(ts, _neg, [file = ''], { streams, files }) {
    if (streams.ttyin?.use === 'stdin') throw new Fault(CONFLICT);
    ts.stdin = await files.loadStreamOrFile(file);
  },
});

export const ttyin = goCommand({
  name: 'ttyin',
  usage: '[-stdin] filename',
  summary:
    'Gives the next exec a controlling terminal on which the file is typed. With -stdin the terminal is also its standard input.',
  arity: [1, 2],
  streams: 'all',
  parse(args) {
    const asStdin = args.length === 2;
    if (asStdin && args[0] !== '-stdin') throw usageError('ttyin', '[-stdin] filename');
    return { asStdin, file: args.at(-1) ?? '' };
  },
  async run(ts, _neg, { asStdin, file }, { streams, files }) {
    if (asStdin && ts.stdin.length > 0) throw new Fault(CONFLICT);
    const data = await files.loadStreamOrFile(file);
    if (data.length === 0) throw new Fault('tty input file is empty');
    streams.ttyin = { data, use: asStdin ? 'stdin' : (streams.ttyin?.use ?? 'controlling') };
  },
});

export const kill = goCommand({
  name: 'kill',
  usage: '[-SIGNAL] [name]',
  summary:
    'Sends a signal, such as -INT or -TERM, to a background job or to all of them. The default is -KILL.',
  arity: [0, 2],
  arityFirst: true,
  parse([first = '', second = '']) {
    const hasSignal = first.startsWith('-');
    const signal = hasSignal ? signalNamed(first.slice(1)) : 'SIGKILL';
    if (!signal) throw new Fault(`unknown signal: ${first.slice(1)}`);
    return { signal, name: hasSignal ? second : first };
  },
  run(_ts, _neg, { signal, name }, { jobs }) {
    for (const [index, job] of (name === '' ? jobs.all : [jobs.named(name)]).entries()) {
      if (job.process.signal(signal)) continue;
      // Go prints the index of an unnamed job as a character.
      const label = name ? goQuote(name) : `'${goQuote(String.fromCharCode(index)).slice(1, -1)}'`;
      throw new Mismatch(
        `unexpected error terminating background command ${label}: os: process already finished`,
      );
    }
  },
});

export const wait = goCommand({
  name: 'wait',
  usage: '[name]',
  summary:
    'Waits for a background job, or for all, checks how each ended, and sets stdout and stderr.',
  arity: [0, 1],
  arityFirst: true,
  run: (_ts, _neg, [name], { jobs }) =>
    name === undefined ? jobs.waitForAll() : jobs.waitFor(jobs.named(name)),
});
