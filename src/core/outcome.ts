import { toText, wellFormed } from '../util/bytes';
import type { ScriptResult } from './api';
import type { Script } from './script';
import { type Replacement, replaceEach } from './state/secrets';
import type { Excerpt, Outcome, TestCase } from './test-case';

const LINES_AROUND = 2;
const MOST_EXCERPTS = 20;

interface RunEnd {
  readonly text: Buffer | undefined;
  readonly updated: boolean;
  readonly durationMs: number;
}

/** Everything that leaves a script passes through here, which hides secrets and `$WORK`. */
export function describeOutcome(test: TestCase, script: Script, ending: RunEnd): Outcome {
  const { findings, steps, workDir, settings } = script;
  const replacements: Replacement[] = [[workDir, '$WORK'], ...script.secrets.masks];
  const clean = (text: string): string => wellFormed(replaceEach(text, replacements));
  const entries = script.transcript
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
    warnings: [...findings.warnings, ...findings.notices].map(
      ({ line, message }) => `${test.file}:${line}: ${clean(message)}`,
    ),
    hints: Array.from(findings.hints, clean),
    durationMs: ending.durationMs,
    updated: ending.updated,
    ...(skipReason ? { skipReason: clean(skipReason) } : {}),
    ...(settings.testWork ? { workDir } : {}),
  };
  const excerpts = findings.failed && ending.text ? quoteFailures(script, ending.text) : new Map();
  return {
    test,
    result,
    entries,
    excerpts,
    interrupted: steps.interrupted,
    isStale: findings.isStale,
  };
}

function quoteFailures(script: Script, text: Buffer): Map<number, Excerpt> {
  const failing = script.findings.failures.slice(0, MOST_EXCERPTS).map(({ line }) => line);
  const all = toText(text)
    .replace(/\n$/, '')
    .split('\n', Math.max(...failing) + LINES_AROUND + 1);
  const excerpts = new Map<number, Excerpt>();
  for (const line of failing.filter((number) => number > 0)) {
    const firstLine = Math.max(1, line - LINES_AROUND);
    const lines = all.slice(firstLine - 1, line + LINES_AROUND + 1);
    const hidden = lines.map((source) => script.secrets.hideInSource(source));
    excerpts.set(line, {
      firstLine,
      lines: hidden.slice(0, line + LINES_AROUND + 1 - firstLine).map(wellFormed),
      // Jest's own code frame shows one more line than ours.
      isRedacted: hidden.some((source, index) => source !== lines[index]),
    });
  }
  return excerpts;
}
