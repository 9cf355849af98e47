import path from 'node:path';
import type { Outcome } from '../../core/test-case';
import { logLines } from '../../suite/report/details';
import { labelled, linesOf, unpainted } from '../../suite/report/text';
import { STDIN_FILE } from '../select';
import { pretty } from './pretty';
import { neverBegan, type ReportContext, type Reporter } from './reporter';

// GitHub's runner cuts a message at 4,096 characters.
const MOST_LOG_LINES = 30;
const LONGEST_LINE = 100;

/** GitHub's escapes: a property also ends at a colon or a comma. */
const encoded = (text: string, special: RegExp): string =>
  linesOf(text).join('\n').replace(special, encodeURIComponent);

/** GitHub finds a file from the repository's root, whatever folder the step runs in. */
function repositoryPath({ test }: Outcome): string | undefined {
  if (test.file === STDIN_FILE || test.absolutePath === '') return undefined;
  const relative = path.relative(process.env.GITHUB_WORKSPACE || '.', test.absolutePath);
  return relative.split(path.sep).join('/');
}

function annotation(level: string, outcome: Outcome, line: number, message: string): string {
  const file = repositoryPath(outcome);
  const properties = Object.entries({ file, line: file && line, title: outcome.result.name })
    .filter(([, value]) => value)
    .map(([name, value]) => `${name}=${encoded(String(value), /[%\n:,]/g)}`);
  return `::${level} ${properties.join(',')}::${encoded(message, /[%\n]/g)}\n`;
}

/** The start of what the log holds between a failing line's command and its failure. */
function evidence({ entries }: Outcome, nth: number): string[] {
  const end = entries.filter(({ kind }) => kind === 'failure')[nth];
  const before = entries.slice(0, end ? entries.indexOf(end) : 0);
  const start = before.findLastIndex(({ kind }) => kind === 'command' || kind === 'failure');
  const shown = before.slice(start + 1).map(({ kind, text }) => ({
    kind,
    text: text.split('\n', MOST_LOG_LINES + 2).join('\n'),
  }));
  const lines = logLines(shown, unpainted).map((line) =>
    line.length > LONGEST_LINE ? `${line.slice(0, LONGEST_LINE)}…` : line,
  );
  return lines.length > MOST_LOG_LINES ? [...lines.slice(0, MOST_LOG_LINES), '…'] : lines;
}

function annotations(outcome: Outcome): string[] {
  const { file, failures, warnings, hints } = outcome.result;
  const errors = failures.map(({ line, message }, index) => {
    const advice = index === 0 ? hints.flatMap((hint) => labelled('hint', hint)) : [];
    const text = [message, ...evidence(outcome, index), ...advice].join('\n');
    return annotation('error', outcome, line, text);
  });
  const remarks = warnings.flatMap((warning) => {
    const [, line = 0, message = warning] = /^:(\d+): (.*)/s.exec(warning.slice(file.length)) ?? [];
    // Under `strict` it is an error already.
    const isError = failures.some((it) => it.line === +line && it.message.startsWith(message));
    return isError ? [] : [annotation('warning', outcome, +line, message)];
  });
  return [...errors, ...remarks];
}

/** The usual report, and an annotation on each line that failed or has a warning. */
export function github(context: ReportContext): Reporter {
  const usual = pretty(context);
  const annotate = (outcome: Outcome): void => {
    if (!neverBegan(outcome)) context.write(annotations(outcome).join(''));
  };
  return {
    ...usual,
    ended(outcome) {
      usual.ended?.(outcome);
      annotate(outcome);
    },
    failedLate(outcome) {
      usual.failedLate?.(outcome);
      annotate(outcome);
    },
  };
}
