import type { ScriptResult } from '../../core/api';
import { quoted } from '../../suite/report/text';
import type { ReportContext, Reporter } from './reporter';

// Perl's patterns repeat a group at most 32,766 times, and a character takes up to three bytes.
const LONGEST_QUOTED = 10_000;

const escaped = (text: string): string =>
  text.replace(/[\\#]/g, '\\$&').replace(/[\p{Cc}\u2028\u2029]/gu, ' ');

/** `prove` dies on a long quoted string. It skims one that has a tag, which YAML reads alike. */
function yamlValue(value: unknown): string {
  const text = quoted(value);
  return typeof value === 'string' && text.length > LONGEST_QUOTED ? `!!str ${text}` : text;
}

function diagnostics(result: ScriptResult, withLog: boolean): string {
  const [failure] = result.failures;
  const fields = {
    message: failure?.message,
    at: failure && { file: result.file, line: failure.line },
    warnings: result.warnings.length > 0 ? result.warnings : undefined,
    hints: result.hints.length > 0 ? result.hints : undefined,
    flaky: result.flaky,
    updated: result.updated || undefined,
    workDir: result.workDir,
    log: failure || withLog ? result.log : undefined,
  };
  const lines = Object.entries(fields).flatMap(([key, value]) =>
    value === undefined ? [] : [`  ${key}: ${yamlValue(value)}\n`],
  );
  return lines.length > 0 ? `  ---\n${lines.join('')}  ...\n` : '';
}

export function tap({ suite, write }: ReportContext): Reporter {
  const planned = suite.tests.length;
  const { setup, cmds, conditions, condition } = suite.params;
  // An `ok` cannot be taken back, and a project's code can fail a script until the run is over.
  const waitsForEnd = Boolean(setup ?? cmds ?? conditions ?? condition);
  const written: ScriptResult[] = [];
  const writePoint = (result: ScriptResult): void => {
    const number = written.push(result);
    const verdict = result.status === 'fail' ? 'not ok' : 'ok';
    const skip = result.status === 'skip' ? ` # SKIP ${escaped(result.skipReason ?? '')}` : '';
    write(`${verdict} ${number} - ${escaped(result.name)}${skip.trimEnd()}\n`);
    write(diagnostics(result, suite.settings.verbose));
  };
  write(`TAP version 13\n1..${planned}\n`);
  return {
    inOrder({ result }) {
      if (waitsForEnd) write(`# ended: ${escaped(result.name)}\n`);
      else writePoint(result);
    },
    finished(outcomes) {
      for (const { result } of outcomes.slice(written.length, planned)) writePoint(result);
      const untold = outcomes.flatMap(({ result: { name, failures } }, index) =>
        failures.slice(written[index]?.failures.length).map((it) => `${name}: ${it.message}`),
      );
      // The plan has no point for these, and this is TAP's one other way to fail.
      if (untold.length > 0) write(`Bail out! ${escaped(untold.join('; '))}\n`);
    },
  };
}
