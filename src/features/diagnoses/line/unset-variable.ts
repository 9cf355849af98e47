import { splitWords, type Word } from '../../../core/language/lexer';
import type { Rule } from '../rule';
import { type ExaminedLine, pathsOf, soughtOf } from './examined-line';

const HOLE = '\0';

/** The word with a mark wherever a variable is missing from it, and the first such variable. */
function withHoles(
  { unset, around }: ExaminedLine,
  { raw }: Word,
): { text: string; name: string } | undefined {
  const missing: string[] = [];
  const [word] = splitWords(raw, (name) => {
    if (!unset.has(name)) return around.getenv(name) ?? '';
    missing.push(name);
    return HOLE;
  });
  return word && missing[0] !== undefined ? { text: word.value, name: missing[0] } : undefined;
}

const ONLY_HOLES = /^(?:\0|[()^$]|\.\*|\\b|\(\?i\))+$/;
const ADVICE = 'set it, mend its name, or put a literal $ in single quotes';

export const unsetInPattern: Rule<ExaminedLine> = {
  name: 'unset-in-pattern',
  check(line) {
    const pattern = line.unset.size > 0 ? soughtOf(line) : undefined;
    const found = pattern && withHoles(line, pattern);
    if (!found) return undefined;
    const { text, name } = found;
    // With both anchors it would have to match a blank line.
    if (ONLY_HOLES.test(text) && !/^\^.*\$$/.test(text)) {
      return `$${name} is not set, so the pattern is empty and matches anything; ${ADVICE}`;
    }
    // Between other text, a missing value would have made a match fail by itself.
    const weakens = line.expects === 'failure' || /^(?:\.\*)?\0|\0(?:\.\*)?$/.test(text);
    if (!weakens || line.around.isAssigned(name)) return undefined;
    return `$${name} is not set, so the pattern is only \`${pattern.value}\`; ${ADVICE}`;
  },
};

/** Programs that look for the file or the text that they are given. */
const FINDERS = /^(?:cat|grep|ls|stat|test)$/;

/** Other words than a built-in's paths can be empty on purpose, so only plain cases count. */
export const unsetInArgument: Rule<ExaminedLine> = {
  name: 'unset-in-argument',
  check(line) {
    const { kind, name: command, args, unset, around } = line;
    const program = command === 'exec' ? (args[0]?.value ?? '') : command;
    if (
      unset.size === 0 ||
      (kind !== 'program' && command !== 'env') ||
      /^(?:echo|printf)$/.test(program)
    )
      return undefined;
    for (const word of args) {
      const { text = '', name } = withHoles(line, word) ?? {};
      if (name === undefined || around.isAssigned(name)) continue;
      const asksIfEmpty =
        program === 'test' && args.some(({ value }) => /^(?:-[nz]|!?=)$/.test(value));
      if (
        /^(?:[\w-]+=)?\0+\/./.test(text) ||
        (text === HOLE && FINDERS.test(program) && !asksIfEmpty)
      ) {
        return `$${name} is not set, so ${word.raw} is only "${word.value}"; ${ADVICE}`;
      }
    }
    return undefined;
  },
};

export const unsetInPath: Rule<ExaminedLine> = {
  name: 'unset-in-path',
  check(line) {
    for (const word of line.unset.size > 0 ? pathsOf(line) : []) {
      const { text = '', name } = withHoles(line, word) ?? {};
      if (name === undefined) continue;
      const losesStart = /^\0+(?:[/\\]|$)/.test(text);
      const losesName = line.expects === 'failure' || /[/\\]\0+(?:[/\\]|$)/.test(text);
      if (losesStart || (losesName && !line.around.isAssigned(name))) {
        return `$${name} is not set, so the path ${word.raw} is "${word.value}"; ${ADVICE}`;
      }
    }
    return undefined;
  },
};
