import fs from 'node:fs';
import type { Outcome } from '../core/test-case';
import { logLines } from '../suite/report/details';
import { BAR, defuse, labelled, linesOf, oneLine, place, unpainted } from '../suite/report/text';
import type { Suite } from '../suite/suite';
import { setTimeout } from '../util/clock';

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
function quotedLog({ entries }: Outcome): string[] {
  return logLines(entries, unpainted).map((line) => BAR + line);
}

function remarks({ result }: Outcome): string[] {
  const file = place(result.file);
  return [
    ...result.hints.flatMap((hint) => labelled('hint', hint)),
    ...result.warnings.flatMap((warning) => labelled('warning', warning)),
    ...(result.updated ? [`${file} updated`] : []),
    ...(result.workDir ? labelled(`work directory of ${file}`, result.workDir) : []),
  ];
}

function holdsCiCommand(file: string): boolean {
  try {
    const text = fs.readFileSync(file, 'latin1');
    return defuse(text) !== text;
  } catch {
    return false;
  }
}

/** A runner prints a frame's path and source unescaped, so lines with secrets get no frame. */
function frames({ excerpts, test: { absolutePath } }: Outcome): string[] {
  if (excerpts.size === 0 || oneLine(absolutePath) !== absolutePath) return [];
  if (holdsCiCommand(absolutePath)) return [];
  return [...excerpts]
    .filter(([, excerpt]) => !excerpt.isRedacted)
    .map(([line]) => `\n    at script (${absolutePath}:${line}:1)`);
}

function describeFailure(outcome: Outcome): string {
  const { file, failures } = outcome.result;
  const headlines = failures.map((it) => `${place(file, it.line)}: ${linesOf(it.message)[0]}`);
  return [headlines, quotedLog(outcome), remarks(outcome)]
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

/** An error whose only frames are the scripts' failing lines. */
export function toError(outcomes: readonly Outcome[]): Error {
  const message = outcomes.map(describeFailure).join('\n\n');
  const error = new Error(message);
  // Drops the real frames, which Bun would otherwise find whatever `stack` says.
  Error.captureStackTrace(error, () => {});
  error.stack = `Error: ${message}${outcomes.flatMap(frames).join('')}`;
  return error;
}

export function toVerdict(outcome: Outcome, suite: Suite): Verdict {
  const { verbose } = suite.settings;
  const { status, file, skipReason = '', durationMs } = outcome.result;
  if (status === 'fail') return { error: toError([outcome]), notes: [], durationMs };
  const log = verbose ? [`log of ${place(file)}:`, ...quotedLog(outcome)] : [];
  const warmth = verbose && suite.describeWarmth([outcome.test]);
  if (warmth) log.push(warmth);
  for (const [index, tried] of (outcome.result.failedTries ?? []).entries())
    log.push(
      `log of failed try ${index + 1} of ${place(file)}:`,
      linesOf(tried.log)
        .map((line) => BAR + line)
        .join('\n'),
    );
  const skipped = status === 'skip' ? oneLine(skipReason) : undefined;
  return { skipped, notes: [...log, ...remarks(outcome)], durationMs };
}

/** Not through `console`, which runners decorate with our frames or hide for passing tests. */
export function printNotes(notes: readonly string[]): void {
  if (notes.length > 0) process.stderr.write(`${notes.join('\n')}\n`);
}

/** Reaches the runner when there is no test or hook of ours to fail. */
export function throwUncaught(error: unknown): void {
  setTimeout(() => {
    throw error;
  }, 0);
}
