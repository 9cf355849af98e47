// The text of the reports for people.

import type { ScriptResult } from '../../core/api';
import type { Outcome } from '../../core/test-case';
import { failureLines, logLines } from '../../suite/report/details';
import { labelled, oneLine, type Paint } from '../../suite/report/text';
import { formatDuration } from '../../util/duration';
import { count, neverBegan, type ReportContext } from './reporter';

const SLOWEST_SHOWN = 3;

function headline(result: ScriptResult, paint: Paint): string {
  const badge = {
    pass: result.flaky ? paint('yellow', 'FLAKY') : paint('green', 'PASS'),
    fail: paint('red', 'FAIL'),
    skip: paint('yellow', 'SKIP'),
  }[result.status];
  const time =
    result.durationMs > 0 ? ` ${paint('dim', `(${formatDuration(result.durationMs)})`)}` : '';
  const reason = result.skipReason ? ` ${oneLine(result.skipReason)}` : '';
  return `${badge} ${oneLine(result.name)}${time}${reason}`;
}

function warmth(outcomes: readonly Outcome[], { suite }: ReportContext, paint: Paint): string[] {
  const text = suite.describeWarmth(outcomes.map(({ test }) => test));
  return text ? [paint('dim', text)] : [];
}

function body(outcome: Outcome, context: ReportContext, paint: Paint): string[] {
  const { result, entries, test } = outcome;
  const failed = result.status === 'fail';
  const each = (label: string, texts: readonly (string | undefined | false)[]): string[] =>
    texts.flatMap((text) => (text ? labelled(label, text, paint) : []));
  // A log with only the failures in it would say the same twice.
  const showsLog = failed
    ? entries.some(({ kind }) => kind !== 'failure') ||
      result.failures.some(({ message }) => message.includes('\n'))
    : context.suite.settings.verbose;
  const log =
    showsLog && !context.logIsShown
      ? logLines(entries, paint).map((line) => `${paint('dim', '|')} ${line}`)
      : [];
  return [
    ...failureLines(outcome, paint),
    ...(log.length > 0 ? [...log, ''] : []),
    ...(context.suite.settings.verbose ? warmth([outcome], context, paint) : []),
    ...each('hint', result.hints),
    ...each('warning', result.warnings),
    ...each('updated', [result.updated && result.file]),
    ...each('work directory', [result.workDir]),
    ...(failed ? [...each('rerun', [context.rerunCommand(test)]), ''] : []),
  ];
}

/** A script's line, and below it all that there is to say of the script. */
export function scriptLines(outcome: Outcome, context: ReportContext, paint: Paint): string[] {
  const details = body(outcome, context, paint).filter((line, i, all) => line || all[i - 1]);
  return [headline(outcome.result, paint), ...details.map((line) => line && `  ${line}`)];
}

function totals(ran: readonly Outcome[], durationMs: number, paint: Paint): string {
  const failed = count(ran, 'fail');
  const extra = (label: string, amount: number): string[] => (amount ? [`${amount} ${label}`] : []);
  const parts = [
    paint('green', `${count(ran, 'pass')} passed`),
    failed > 0 ? paint('red', `${failed} failed`) : '0 failed',
    ...extra('skipped', count(ran, 'skip')),
    ...extra('flaky', ran.filter(({ result }) => result.flaky).length),
    ...extra('updated', ran.filter(({ result }) => result.updated).length),
  ];
  return `${parts.join(', ')} ${paint('dim', `in ${formatDuration(durationMs)}`)}`;
}

function slowest(results: readonly ScriptResult[]): string {
  const times = [...results]
    .sort((a, b) => b.durationMs - a.durationMs)
    .slice(0, SLOWEST_SHOWN)
    .map(({ name, durationMs }) => `${oneLine(name)} (${formatDuration(durationMs)})`);
  return `Slowest: ${times.join(', ')}`;
}

export function summaryLines(
  outcomes: readonly Outcome[],
  durationMs: number,
  context: ReportContext,
  paint: Paint,
): string[] {
  const ran = outcomes.filter((outcome) => !neverBegan(outcome));
  const results = ran.map(({ result }) => result);
  const failed = results.filter(({ status }) => status === 'fail').map(({ name }) => oneLine(name));
  const hasSeveral = results.length > 1;
  const left = outcomes.filter(neverBegan);
  const cause = oneLine(left.at(-1)?.result.failures[0]?.message ?? '');
  return [
    ...(hasSeveral && failed.length > 0 ? [`Failed: ${failed.join(', ')}`] : []),
    totals(ran, durationMs, paint),
    ...(hasSeveral ? [paint('dim', slowest(results))] : []),
    ...warmth(ran, context, paint),
    ...(left.length > 0 ? [`${left.length} not run: ${cause}`] : []),
  ];
}
