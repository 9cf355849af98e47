import { toText, wellFormed } from '../util/bytes';
import type { Failure, ScriptResult } from './api';
import type { TestCase } from './scenario';
import type { Findings } from './state/findings';
import { type Replacement, replaceEach, type Secrets } from './state/secrets';
import type { LogEntry, Transcript } from './state/transcript';
import type { Steps } from './steps/steps';

const LINES_AROUND = 2;
const MOST_EXCERPTS = 20;

/** The lines around a failure. */
export interface Excerpt {
  readonly firstLine: number;
  readonly lines: readonly string[];
  /** Something in them was redacted, so nothing else should quote the file there. */
  readonly isRedacted: boolean;
}

/** A result, and what reporters need beyond it. */
export interface Outcome {
  readonly test: TestCase;
  readonly result: ScriptResult;
  /** The log by kind. `toBuffer` gives back any bytes in it that are not UTF-8. */
  readonly entries: readonly LogEntry[];
  /** By the line of a failure. */
  readonly excerpts: ReadonlyMap<number, Excerpt>;
  /** The script was cut short by a signal or an abort, and is not worth a retry. */
  readonly interrupted: boolean;
  /** An update would mend one of its failures. */
  readonly isStale?: boolean;
}

interface OutcomeParts {
  readonly workDir: string;
  readonly settings: { readonly testWork: boolean };
  readonly findings: Pick<Findings, 'failed' | 'failures' | 'warnings' | 'hints' | 'isStale'>;
  readonly steps: Pick<Steps, 'skipped'>;
  readonly secrets: Pick<Secrets, 'masks' | 'hideInSource'>;
  readonly transcript: Pick<Transcript, 'entries'>;
}

interface Ending {
  readonly text: Buffer | undefined;
  readonly updated: boolean;
  readonly durationMs: number;
  readonly interrupted: boolean;
}

/** Everything that leaves a script passes through here, which hides secrets and `$WORK`. */
export function describeOutcome(test: TestCase, parts: OutcomeParts, ending: Ending): Outcome {
  const { findings, steps, workDir, settings } = parts;
  const replacements: Replacement[] = [[workDir, '$WORK'], ...parts.secrets.masks];
  const clean = (text: string): string => wellFormed(replaceEach(text, replacements));
  const entries = parts.transcript
    .entries()
    .map(({ kind, text }) => ({ kind, text: replaceEach(text, replacements) }));
  if (settings.testWork) {
    if (entries[0]?.text === 'WORK=$WORK\n') entries.shift();
    entries.unshift({ kind: 'note', text: `WORK=${workDir}\n` });
  }
  const status = findings.failed ? 'fail' : steps.skipped ? 'skip' : 'pass';
  const skipReason = status === 'skip' && steps.skipped?.message;
  const result: ScriptResult = {
    name: test.name,
    file: test.file,
    status,
    log: wellFormed(entries.map(({ text }) => text).join('')),
    failures: findings.failures.map(({ line, message }) => ({ line, message: clean(message) })),
    warnings: findings.warnings.map(
      ({ line, message }) => `${test.file}:${line}: ${clean(message)}`,
    ),
    hints: Array.from(findings.hints, clean),
    durationMs: ending.durationMs,
    updated: ending.updated,
    ...(skipReason ? { skipReason: clean(skipReason) } : {}),
    ...(settings.testWork ? { workDir } : {}),
  };
  const excerpts = findings.failed && ending.text ? quoteFailures(parts, ending.text) : new Map();
  return {
    test,
    result,
    entries,
    excerpts,
    interrupted: ending.interrupted,
    isStale: findings.isStale,
  };
}

function quoteFailures(parts: OutcomeParts, text: Buffer): Map<number, Excerpt> {
  const failing = parts.findings.failures.slice(0, MOST_EXCERPTS).map(({ line }) => line);
  const all = toText(text)
    .replace(/\n$/, '')
    .split('\n', Math.max(...failing) + LINES_AROUND + 1);
  const excerpts = new Map<number, Excerpt>();
  for (const line of failing.filter((number) => number > 0)) {
    const firstLine = Math.max(1, line - LINES_AROUND);
    const lines = all.slice(firstLine - 1, line + LINES_AROUND + 1);
    const hidden = lines.map((source) => parts.secrets.hideInSource(source));
    excerpts.set(line, {
      firstLine,
      lines: hidden.slice(0, line + LINES_AROUND + 1 - firstLine).map(wellFormed),
      // Jest's own code frame shows one more line than ours.
      isRedacted: hidden.some((source, index) => source !== lines[index]),
    });
  }
  return excerpts;
}

/** The outcome of a test for which not even a sandbox could be made. */
export function notStarted(test: TestCase, message: string, interrupted = false): Outcome {
  const log = `FAIL: ${test.file}:0: ${message}\n`;
  return {
    test,
    result: {
      name: test.name,
      file: test.file,
      status: 'fail',
      log,
      failures: [{ line: 0, message }],
      warnings: [],
      hints: [],
      durationMs: 0,
      updated: false,
    },
    entries: [{ kind: 'failure', text: log }],
    excerpts: new Map(),
    interrupted,
  };
}

/** The outcome of a script that has failed since it ended. */
export function withLateFailures(outcome: Outcome, failures: readonly Failure[]): Outcome {
  if (failures.length === 0) return outcome;
  const { skipReason: _reason, flaky: _flaky, ...result } = outcome.result;
  const added = failures.map(
    ({ line, message }): LogEntry => ({
      kind: 'failure',
      text: `FAIL: ${result.file}:${line}: ${message}\n`,
    }),
  );
  const entries = [...outcome.entries.filter(({ text }) => text !== 'PASS\n'), ...added];
  const log = wellFormed(entries.map(({ text }) => text).join(''));
  return {
    ...outcome,
    entries,
    result: { ...result, status: 'fail', log, failures: [...result.failures, ...failures] },
  };
}
