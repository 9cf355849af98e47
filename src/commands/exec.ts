import type { CommandEntry } from '../engine/dispatch/registry';
import { Fault, Mismatch, ProgramFailure } from '../engine/errors';
import type { Script } from '../engine/script';
import { describeExit } from '../process/exit';
import { addedCommand, goCommand, usageError } from './define';

const SHELL_OPERATOR = /^(?:\|\|?|&&|;|\d?>>?(?:&\d|\/dev\/null)?|&>|<)$/;

/** The job's name, perhaps empty, if the word is `&` or `&name&`. */
export function backgroundName(word: string | undefined): string | undefined {
  return word === '&' ? '' : /^&(\w+)&$/.exec(word ?? '')?.[1];
}

async function runProgram(ts: Script, neg: boolean, words: readonly string[]): Promise<void> {
  const name = backgroundName(words.at(-1));
  const [program, ...args] = name === undefined ? words : words.slice(0, -1);
  if (program === undefined) throw usageError('exec', 'program [args...] [&]');
  suspectShellSyntax(ts);
  try {
    if (name !== undefined) return void (await ts.jobs.start(program, args, { name }));
    await ts.processes.exec(program, args);
  } catch (error) {
    if (!(error instanceof ProgramFailure)) throw error;
    ts.transcript.line(`[${error.message}]`);
    if (ts.line.expects === 'success') throw new Mismatch('unexpected command failure');
    if (error.exitCode === null && error.signal === null) {
      ts.warn(`${program} failed only because it could not be started: ${error.message}`);
    }
    return;
  }
  if (neg) throw new Mismatch('unexpected command success');
}

function suspectShellSyntax(ts: Script): void {
  const operator = ts.line.words.find(({ raw }) => SHELL_OPERATOR.test(raw));
  if (!operator) return;
  ts.findings.suspect(
    `line ${ts.line.number} hands "${operator.raw}" to the program as an argument, since exec is not a shell; use "cp stdout file", "stdin stdout" or "exec sh -c '...'"`,
  );
}

export const exec = goCommand({
  name: 'exec',
  usage: 'program [args...] [&]',
  summary:
    'Runs a program, which must succeed. A last word of & or &name& makes it a background job.',
  negatable: true,
  run: runProgram,
});

/** Lets a program under test run without `exec` before it. */
export function programCommand(name: string, requireExplicitExec: boolean): CommandEntry {
  return {
    name,
    origin: 'project',
    usage: `[!] ${name} [args...] [&]`,
    summary: 'Runs the program of this name.',
    run(ts, neg, args) {
      if (!requireExplicitExec) return runProgram(ts, neg, [name, ...args]);
      throw new Fault(
        `use 'exec ${name}' rather than '${name}' (because RequireExplicitExec is enabled)`,
      );
    },
  };
}

export const status = addedCommand({
  name: 'status',
  usage: 'N',
  summary: 'Checks the exit status of the last exec or "wait name".',
  arity: [1, 1],
  negatable: true,
  run(ts, neg, [wanted = '']) {
    if (!/^\d+$/.test(wanted)) throw usageError('status', 'N');
    const end = ts.processes.lastEnd;
    if (!end) throw new Fault('no exit status: status must follow an exec or "wait name"');
    if (end instanceof ProgramFailure) throw new Fault(`no exit status: ${end.message}`);
    if ((end.code === Number(wanted)) !== neg) return;
    throw new Mismatch(
      neg
        ? `unexpected exit status ${wanted}`
        : `have ${describeExit(end)}, want exit status ${wanted}`,
    );
  },
});
