import type { ScriptResult } from '../../engine/api';
import type { Outcome } from '../../engine/results/outcome';
import { failureLines, logLines } from '../../report/details';
import { type Paint, painter, usesColour } from '../../report/style';
import { visible } from '../../report/visible';
import { formatDuration } from '../../text/duration';
import { isTerminal } from '../stdio';
import { Progress } from './progress';
import { count, type ReportContext, type Reporter } from './reporter';

const SLOWEST_SHOWN = 3;

function headline(result: ScriptResult, paint: Paint): string {
  const badge = {
    pass: result.flaky ? paint('yellow', 'FLAKY') : paint('green', 'PASS'),
    fail: paint('red', 'FAIL'),
    skip: paint('yellow', 'SKIP'),
  }[result.status];
  const time = paint('dim', `(${formatDuration(result.durationMs)})`);
  const reason = result.skipReason ? ` ${visible(result.skipReason)}` : '';
  return `${badge} ${visible(result.name)} ${time}${reason}`;
}

function body(outcome: Outcome, context: ReportContext, paint: Paint): string[] {
  const { result, entries, test } = outcome;
  const failed = result.status === 'fail';
  const labelled = (label: string, texts: readonly (string | undefined | false)[]): string[] =>
    texts.flatMap((text) => (text ? [`${paint('yellow', `${label}:`)} ${visible(text)}`] : []));
  // A log with only the failures in it would say the same twice.
  const showsLog = failed
    ? entries.some(({ kind }) => kind !== 'failure') || result.failures[0]?.message.includes('\n')
    : context.suite.settings.verbose;
  const log = showsLog
    ? logLines(entries, paint).map((line) => `${paint('dim', '|')} ${line}`)
    : [];
  return [
    ...failureLines(outcome, paint),
    ...(log.length > 0 ? [...log, ''] : []),
    ...labelled('hint', result.hints),
    ...labelled('warning', result.warnings),
    ...labelled('updated', [result.updated && result.file]),
    ...labelled('work directory', [result.workDir]),
    ...(failed ? [...labelled('rerun', [context.rerunCommand(test)]), ''] : []),
  ];
}

function summary(outcomes: readonly Outcome[], durationMs: number, paint: Paint): string[] {
  const results = outcomes.map(({ result }) => result);
  const failed = results.filter(({ status }) => status === 'fail');
  const extra = (label: string, amount: number): string[] => (amount ? [`${amount} ${label}`] : []);
  const totals = [
    paint('green', `${count(outcomes, 'pass')} passed`),
    failed.length > 0 ? paint('red', `${failed.length} failed`) : '0 failed',
    ...extra('skipped', count(outcomes, 'skip')),
    ...extra('flaky', results.filter(({ flaky }) => flaky).length),
    ...extra('updated', results.filter(({ updated }) => updated).length),
  ];
  const lines = [`${totals.join(', ')} ${paint('dim', `in ${formatDuration(durationMs)}`)}`];
  if (results.length < 2) return lines;
  const slowest = results.sort((a, b) => b.durationMs - a.durationMs).slice(0, SLOWEST_SHOWN);
  const times = slowest.map((it) => `${visible(it.name)} (${formatDuration(it.durationMs)})`);
  const names = failed.map(({ name }) => visible(name)).join(', ');
  return [
    ...(names ? [`Failed: ${names}`] : []),
    ...lines,
    paint('dim', `Slowest: ${times.join(', ')}`),
  ];
}

/** For people: a line per script, and all that explains each failure. */
export function pretty(context: ReportContext): Reporter {
  const { suite, write } = context;
  const onTerminal = isTerminal(1);
  const paint = painter(usesColour(onTerminal));
  const isLive = onTerminal && process.env.TERM !== 'dumb';
  const progress = isLive ? new Progress(suite.tests.length, write) : undefined;
  let endsBlank = true;
  return {
    started: (test) => progress?.started(test),
    ended(outcome) {
      progress?.ended(outcome.test);
      // After Ctrl-C, hundreds of scripts that never began would bury the ones that were running.
      if (outcome.interrupted && outcome.result.durationMs === 0) return;
      const details = body(outcome, context, paint).map((line) => line && `  ${line}`);
      // One write, so that nothing can come between a script's lines.
      write(`${[headline(outcome.result, paint), ...details].join('\n')}\n`);
      endsBlank = details.at(-1) === '';
    },
    finished(outcomes, durationMs) {
      const ran = outcomes.filter(
        ({ interrupted, result }) => !interrupted || result.durationMs > 0,
      );
      const lines = summary(ran, durationMs, paint);
      const left = outcomes.length - ran.length;
      if (left > 0)
        lines.push(
          `${left} not run: ${outcomes.findLast((it) => it.interrupted)?.result.failures[0]?.message}`,
        );
      write(`${endsBlank ? '' : '\n'}${lines.join('\n')}\n`);
    },
  };
}
