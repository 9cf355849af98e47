import type { Outcome } from '../engine/results/outcome';
import { logLines } from '../report/details';
import { visible } from '../report/visible';

/** An outcome in the terms of a test runner. */
export interface Verdict {
  /** What the test must throw. */
  readonly error?: Error;
  /** Why the test is skipped; it may be empty. */
  readonly skipped?: string;
  /** Lines that the user must see although the test did not fail. */
  readonly notes: readonly string[];
  readonly durationMs: number;
}

// Without the bar, runners take a stack trace that a program printed for the error's own.
const BAR = '| ';

function quotedLog({ entries }: Outcome): string[] {
  return logLines(entries, (_colour, text) => text).map((line) => BAR + line);
}

function labelled(label: string, text: string): string[] {
  const [first, ...rest] = visible(text).split('\n');
  return [`${label}: ${first}`, ...rest.map((line) => BAR + line)];
}

function remarks({ result }: Outcome): string[] {
  const file = visible(result.file);
  return [
    ...result.hints.flatMap((hint) => labelled('hint', hint)),
    ...result.warnings.flatMap((warning) => labelled('warning', warning)),
    ...(result.updated ? [`${file} updated`] : []),
    ...(result.workDir ? labelled(`work directory of ${file}`, result.workDir) : []),
  ];
}

/** An error whose only frames are the script's failing lines. */
function toError(outcome: Outcome): Error {
  const { result, excerpts, test } = outcome;
  const headlines = result.failures.map(({ line, message }) => {
    const place = line > 0 ? `${result.file}:${line}` : result.file;
    return visible(`${place}: ${message.split('\n', 1)[0]}`);
  });
  const message = [headlines, quotedLog(outcome), remarks(outcome)]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
  // Given a frame, a runner quotes the file, secrets and all.
  const frames = [...excerpts]
    .filter(([, excerpt]) => !excerpt.isRedacted)
    .map(([line]) => `\n    at script (${test.absolutePath}:${line}:1)`);
  const error = new Error(message);
  // Drops the real frames, which Bun would otherwise find whatever `stack` says.
  Error.captureStackTrace(error, () => {});
  error.stack = `Error: ${message}${frames.join('')}`;
  return error;
}

export function toVerdict(outcome: Outcome, verbose: boolean): Verdict {
  const { status, file, skipReason = '', durationMs } = outcome.result;
  if (status === 'fail') return { error: toError(outcome), notes: [], durationMs };
  const log = verbose ? [`log of ${visible(file)}:`, ...quotedLog(outcome)] : [];
  const skipped = status === 'skip' ? visible(skipReason) : undefined;
  return { skipped, notes: [...log, ...remarks(outcome)], durationMs };
}

/** Not through `console`, which runners decorate with our frames or hide for passing tests. */
export function printNotes(notes: readonly string[]): void {
  if (notes.length > 0) process.stderr.write(`${notes.join('\n')}\n`);
}
