import type { Word } from '../../../core/language/lexer';
import type { Rule } from '../rule';
import type { ExaminedLine } from './examined-line';

// Also one that is joined to its file or program, but not `>=1.2` or `<html>`.
const OPERATOR =
  /^(?:\|[|&]?|&&?|[\w./-]*;|<<?<?(?:[A-Za-z_/.][\w/.-]*)?|\|[a-z][\w-]*|[12&]?>>?(?:&[\d-]|[A-Za-z_/.$][\w/.${}-]*)?)$/;

function operatorIn({ facts, args }: ExaminedLine): Word | undefined {
  if (!facts.takesPlainWords) return undefined;
  const endsFind = args.some(({ raw }) => /^-(?:exec|ok)/.test(raw));
  return args.find(({ raw }, index) => {
    if (!OPERATOR.test(raw) || (raw === ';' && endsFind)) return false;
    if (index < args.length - 1) return true;
    // At the end, these are a job's sign, an option's value, or no shell's syntax either.
    return !/^(?:[&<>]|.*;)$/.test(raw) && !(raw === '|' && args[index - 1]?.raw.startsWith('-'));
  });
}

function advice({ raw }: Word): string {
  if (raw.startsWith('<')) return 'put "stdin file" on the line before';
  if (raw.includes('>')) return 'put "cp stdout file" on the next line';
  return raw === '|' ? 'use two lines with "stdin stdout" between them' : 'use two lines';
}

export const shellOperator: Rule<ExaminedLine> = {
  name: 'shell-operator',
  check(line) {
    const operator = operatorIn(line);
    return (
      operator &&
      `"${operator.raw}" is only an argument, since a script is not a shell; ${advice(operator)}, or use "exec sh -c '...'", or quote it if it is meant`
    );
  },
};

/** The same, for the line that fails as a result. */
export const earlierOperator: Rule<ExaminedLine> = {
  name: 'earlier-operator',
  check(line) {
    const operator = operatorIn(line);
    return (
      operator &&
      `line ${line.number} hands "${operator.raw}" on as an argument, since a script is not a shell; ${advice(operator)}, or use "exec sh -c '...'"`
    );
  },
};
