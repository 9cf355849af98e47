// A project's command that looks as if it checked something, and did not.
import type { Expectation } from '../../../core/language/lexer';
import type { Rule } from '../rule';

export interface ProjectCall {
  readonly name: string;
  readonly expects: Expectation;
  /** The function that the project wrote. */
  readonly code: object;
  readonly returned: unknown;
  /** A job takes its line's `!` by itself. */
  readonly mayHaveStartedJob: boolean;
}

const returnsFalse: Rule<ProjectCall> = {
  name: 'returns-false',
  check({ name, expects, returned }) {
    if (returned !== false || expects === 'either') return undefined;
    return `${name} returned false, which fails nothing; a command fails by calling ts.fatal or by throwing`;
  },
};

const COMMENT_OR_STRING = /\/\*.*?\*\/|(?<=^|[\s;{])\/\/[^\n]*|'[^'\n`/]*'|"[^"\n`/]*"/gs;

/** True only where the function's own text shows it. */
function ignoresSecondParameter(code: object): boolean {
  const source = Function.prototype.toString.call(code).replace(COMMENT_OR_STRING, ' ');
  if (/\barguments\b|\[native code\]/.test(source)) return false;
  const [head, bare, list] = /^(?:async\s+)?([\w$]+)\s*=>|^[^(]*\(([^()]*)\)/.exec(source) ?? [];
  if (head === undefined || list?.includes('...') || list?.includes('/')) return false;
  const second = bare ? '' : (list?.replace(/\{.*?\}|\[.*?\]/gs, '_').split(',')[1] ?? '');
  const name = /[\w$]+/.exec(second)?.[0];
  return (
    name === undefined ||
    !source
      .slice(head.length)
      .split(/[^\w$]+/)
      .includes(name)
  );
}

export const ignoresNegation: Rule<ProjectCall> = {
  name: 'ignores-negation',
  check({ name, expects, code, mayHaveStartedJob }) {
    if (expects !== 'failure' || mayHaveStartedJob || !ignoresSecondParameter(code))
      return undefined;
    return `${name} never looks at neg, its second parameter, so the "!" does nothing; handle neg, or remove the "!"`;
  },
};

export const PROJECT_COMMAND_WARNINGS: readonly Rule<ProjectCall>[] = [
  returnsFalse,
  ignoresNegation,
];
