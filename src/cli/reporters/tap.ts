import type { ScriptResult } from '../../engine/api';
import type { ReportContext, Reporter } from './reporter';

const oneLine = (text: string): string =>
  text.replace(/[\\#]/g, '\\$&').replace(/[\p{Cc}\u2028\u2029]/gu, ' ');

/** JSON is YAML, once the characters that YAML forbids or takes for line ends are escaped. */
function yamlValue(value: unknown): string {
  return JSON.stringify(value).replace(
    /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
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
  write(`TAP version 13\n1..${suite.tests.length}\n`);
  return {
    inOrder({ result }, index) {
      const verdict = result.status === 'fail' ? 'not ok' : 'ok';
      const skip = result.status === 'skip' ? ` # SKIP ${oneLine(result.skipReason ?? '')}` : '';
      write(`${verdict} ${index + 1} - ${oneLine(result.name)}${skip.trimEnd()}\n`);
      write(diagnostics(result, suite.settings.verbose));
    },
  };
}
