import type { Failure, ScriptResult } from '../../core/api';
import { defuse, visible } from '../../suite/report/text';
import { count, type ReportContext, type Reporter } from './reporter';

const entity = (character: string): string => `&#${character.charCodeAt(0)};`;

// XML cannot hold most control characters at all, not even as entities. Newlines become
// entities so that no line of a log starts a line of the report.
const content = (text: string): string =>
  defuse(visible(text).replace(/[&<>\n]/g, entity), entity('#'));

function notes({ warnings, hints }: ScriptResult): string {
  const lines = [...warnings.map((it) => `warning: ${it}`), ...hints.map((it) => `hint: ${it}`)];
  return lines.map((line) => `${line}\n`).join('');
}

function attributes(values: Record<string, string | number>): string {
  const pairs = Object.entries(values).map(
    ([name, value]) => ` ${name}="${content(String(value)).replace(/["\t]/g, entity)}"`,
  );
  return pairs.join('');
}

const seconds = (milliseconds: number): string => (milliseconds / 1000).toFixed(3);

/** Surefire takes a failure with no type for a pass. */
const failureAttributes = (file: string, { line, message }: Failure): string =>
  attributes({ message: `${file}:${line}: ${message}`, type: 'ScriptFailure' });

function testCase(result: ScriptResult, suiteName: string, verbose: boolean): string {
  const { name, file, failures, status, log } = result;
  const [failure] = failures;
  const children: string[] = [];
  if (failure) {
    children.push(
      `<failure${failureAttributes(file, failure)}>${content(log + notes(result))}</failure>`,
    );
  } else {
    if (status === 'skip')
      children.push(`<skipped${attributes({ message: result.skipReason ?? '' })}/>`);
    for (const tried of result.failedTries ?? []) {
      const trace = `<stackTrace>${content(tried.log)}</stackTrace>`;
      children.push(
        `<flakyFailure${failureAttributes(file, tried.failures[0] as Failure)}>${trace}</flakyFailure>`,
      );
    }
    if (verbose || result.updated) children.push(`<system-out>${content(log)}</system-out>`);
    if (notes(result)) children.push(`<system-err>${content(notes(result))}</system-err>`);
  }
  const open = attributes({ name, classname: suiteName, file, time: seconds(result.durationMs) });
  return `    <testcase${open}>${children.join('')}</testcase>\n`;
}

export function junit({ suite, write }: ReportContext): Reporter {
  const name = suite.params.name ?? 'testscript';
  return {
    finished(outcomes, durationMs) {
      const totals = attributes({
        name,
        tests: outcomes.length,
        failures: count(outcomes, 'fail'),
        errors: 0,
        skipped: count(outcomes, 'skip'),
        time: seconds(durationMs),
      });
      write(
        `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${totals}>\n  <testsuite${totals}>\n`,
      );
      for (const { result } of outcomes) write(testCase(result, name, suite.settings.verbose));
      write('  </testsuite>\n</testsuites>\n');
    },
  };
}
