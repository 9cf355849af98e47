import { neverStarted } from '../../features/diagnoses/program/end';
import { allMessages } from '../../features/diagnoses/rule';
import type { CommandEntry, Internals } from '../dispatch/entries';
import { Fault, Mismatch, ProgramFailure } from '../errors';
import { describeExit } from '../process/exit';
import { addedCommand, goCommand, usageError } from './define';

/** The job's name, perhaps empty, if the word is `&` or `&name&`. */
export function backgroundName(word: string | undefined): string | undefined {
  return word === '&' ? '' : /^&(\w+)&$/.exec(word ?? '')?.[1];
}

async function runProgram(
  engine: Internals,
  neg: boolean,
  words: readonly string[],
): Promise<void> {
  const name = backgroundName(words.at(-1));
  const [program, ...args] = name === undefined ? words : words.slice(0, -1);
  if (program === undefined) throw usageError('exec', 'program [args...] [&]');
  try {
    if (name !== undefined) return void (await engine.jobs.start(program, args, { name }));
    await engine.foreground.exec(program, args);
  } catch (error) {
    if (!(error instanceof ProgramFailure)) throw error;
    engine.log.line(`[${error.message}]`);
    if (engine.line.expects === 'success') throw new Mismatch('unexpected command failure');
    if (error.exitCode === null && error.signal === null) {
      const start = { program, expects: engine.line.expects, reason: error.message };
      engine.warn(...allMessages([neverStarted], start));
    }
    return;
  }
  if (neg) throw new Mismatch('unexpected command success');
}

export const exec = goCommand({
  name: 'exec',
  usage: 'program [args...] [&]',
  summary:
    'Runs a program, which must succeed. A last word of & or &name& makes it a background job.',
  negatable: true,
  run: (_ts, neg, args, engine) => runProgram(engine, neg, args),
});

/** Lets a program under test run without `exec` before it. */
export function programCommand(name: string, requireExplicitExec: boolean): CommandEntry {
  return {
    name,
    origin: 'project',
    isProgram: true,
    usage: `[!] ${name} [args...] [&]`,
    summary: 'Runs the program of this name.',
    run(_ts, neg, args, engine) {
      if (!requireExplicitExec) return runProgram(engine, neg, [name, ...args]);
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
  run(_ts, neg, [wanted = ''], engine) {
    if (!/^\d+$/.test(wanted)) throw usageError('status', 'N');
    const end = engine.foreground.lastEnd;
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
