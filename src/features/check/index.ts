// `testscript -check`: what can be known of scripts and pages without running them.

import type { Finding } from '../../core/scenario';
import type { TestCase } from '../../core/test-case';
import { place } from '../../suite/report/text';
import { errorMessage } from '../../util/errors';
import type { LineContext } from './check-line';
import { type CheckedProject, checkScript, type Remark } from './check-script';

export interface CheckReport {
  /** As a compiler prints them: `file:line: message`. */
  readonly lines: readonly string[];
  readonly findings: number;
  readonly files: number;
}

function remarksOn(
  test: TestCase,
  project: CheckedProject,
  answers: LineContext['answers'],
): Remark[] {
  try {
    const { findings, script, variables = [] } = test.open().outline();
    const ofParams = (test.warnings ?? []).map((message) => ({ line: 0, message }));
    const ofLines = script ? checkScript(script, variables, project, answers) : [];
    return [...ofParams, ...findings, ...ofLines];
  } catch (error) {
    const unreadable: Finding = { line: 1, message: errorMessage(error) };
    return [unreadable];
  }
}

const labelOf = ({ isNote, isNotice }: Remark): string =>
  isNote ? 'note: ' : isNotice ? 'warning: ' : '';

export function check(tests: readonly TestCase[], project: CheckedProject): CheckReport {
  // The tests of one page may each report what is wrong with the page.
  const byFile = new Map<string, Map<string, Remark>>();
  const answers: LineContext['answers'] = new Map();
  for (const test of tests) {
    const remarks = byFile.get(test.file) ?? new Map<string, Remark>();
    byFile.set(test.file, remarks);
    for (const remark of remarksOn(test, project, answers))
      if (project.verbose || !remark.isNote)
        remarks.set(`${remark.line} ${remark.message}`, remark);
  }
  const all = [...byFile].flatMap(([file, remarks]) =>
    [...remarks.values()].sort((a, b) => a.line - b.line).map((remark) => ({ file, remark })),
  );
  return {
    lines: all.map(
      ({ file, remark }) =>
        `${place(file, Math.max(remark.line, 1))}: ${labelOf(remark)}${remark.message}`,
    ),
    findings: all.filter(({ remark }) => labelOf(remark) === '').length,
    files: byFile.size,
  };
}
