import type { ScriptHooks, StartInShell } from '../../core/hooks';
import { describeOutcome } from '../../core/outcome';
import { describeExit } from '../../core/process/exit';
import { trySignal } from '../../core/process/group';
import { StrayFinder } from '../../core/process/strays';
import type { Script } from '../../core/script';
import { timeoutHalt } from '../../core/steps/time-limit';
import type { TestCase } from '../../core/test-case';
import { failureLines, logLines } from '../../suite/report/details';
import { labelled, oneLine } from '../../suite/report/text';
import { errorMessage } from '../../util/errors';
import { runShell, type ShellState, shellStateOf, userShell } from './debug-shell';
import type { Printer } from './live';

/** Opens the user's shell at the first failure of a run. */
export function debugShell(
  printer: Printer,
  showsLog: boolean,
): (script: Script, test: TestCase) => ScriptHooks {
  let hasOpened = false;
  return (script, test) => {
    let ranPrograms = false;
    let startInShell: StartInShell | undefined;
    return {
      usesShell(start) {
        startInShell = start;
      },
      tap() {
        ranPrograms = true;
        return undefined;
      },
      async failed() {
        if (hasOpened || script.steps.limit.reason?.kind === 'interrupt') return;
        if (script.isSuperseded()) return;
        hasOpened = true;
        // A script that has run programs looks for strays itself, at its end.
        const looks = process.platform === 'linux' && !ranPrograms;
        const strays = looks ? new StrayFinder(script.workDir) : undefined;
        const lines = explain(script, test, printer, showsLog);
        await offTheClock(script, async () =>
          visit(script, await shellStateOf(script, startInShell), lines, printer),
        );
        for (const { pid } of strays?.find([]) ?? []) trySignal(pid, 'SIGKILL');
      },
    };
  };
}

/** The lines that `-continue` has yet to run get the whole timeout anew. */
async function offTheClock({ steps, settings }: Script, work: () => Promise<void>): Promise<void> {
  const { isUntimed } = steps;
  steps.isUntimed = true;
  await work();
  steps.isUntimed = isUntimed;
  steps.limit.lift();
  if (steps.proceeds) steps.limit.shorten(settings.timeout, () => timeoutHalt(settings.timeout));
}

function explain(script: Script, test: TestCase, { paint }: Printer, showsLog: boolean): string[] {
  const ending = { text: textOf(test), updated: false, durationMs: 0 };
  const outcome = describeOutcome(test, script, ending);
  const log = showsLog ? logLines(outcome.entries, paint) : [];
  const jobs = script.jobs.all.map(({ name, commandLine, process: { pid, exit } }) => {
    const state = exit ? describeExit(exit) : `pid ${pid}`;
    return script.secrets.hide(`${name ? `${name}: ` : ''}${commandLine} (${state})`);
  });
  return [
    ...failureLines(outcome, paint),
    ...log.map((line) => `${paint('dim', '|')} ${line}`),
    ...outcome.result.hints.flatMap((hint) => labelled('hint', hint, paint)),
    ...jobs.flatMap((job) => labelled('job', job, paint)),
  ];
}

function textOf(test: TestCase): Buffer | undefined {
  try {
    return test.open().text;
  } catch {
    return undefined;
  }
}

async function visit(
  script: Script,
  { cwd, env }: ShellState,
  lines: string[],
  { write, paint }: Printer,
): Promise<void> {
  const shell = userShell();
  const welcome = `Opening ${oneLine(shell)} in ${oneLine(cwd)}. Leave it to clean up and go on.`;
  write(`${[...lines, paint('cyan', welcome)].join('\n')}\n`);
  try {
    await runShell(shell, cwd, env);
  } catch (error) {
    write(`testscript: -debug: ${oneLine(script.secrets.hide(errorMessage(error)))}\n`);
  }
}
