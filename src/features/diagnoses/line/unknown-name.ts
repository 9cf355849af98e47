// What may have been meant by a word that is no command, or no condition.

import type { ParsedLine } from '../../../core/line';
import type { Registry } from '../../../core/registry';
import type { Script } from '../../../core/script';
import { goQuote } from '../../../util/go-strings';
import { closestName } from '../../../util/spelling';
import { firstMessage, type Rule } from '../rule';

interface UnknownCommand {
  readonly name: string;
  readonly args: readonly string[];
  readonly known: readonly string[];
  /** The error itself suggests a name, as Go's does. */
  readonly hasSuggestion: boolean;
  isProgram(name: string): boolean;
}

const habit = (
  name: string,
  pattern: RegExp,
  says: (line: UnknownCommand) => string,
): Rule<UnknownCommand> => ({
  name,
  check: (line) => (pattern.test([line.name, ...line.args].join(' ')) ? says(line) : undefined),
});

/** Only the first that applies is given. */
const UNKNOWN_COMMAND_HINTS: readonly Rule<UnknownCommand>[] = [
  habit(
    'assignment',
    /^[A-Za-z_]\w*=/,
    ({ name }) =>
      `a variable is set on a line of its own, as "env ${name.split('=')[0]}=value", and lasts to the script's end`,
  ),
  habit(
    'export',
    /^(?:export|set|setenv) \w/,
    () => 'write "env NAME=value"; programs get every variable',
  ),
  habit(
    'exit-status',
    /^(?:\[exit(?: status)? \d+\]|exit \d+$)/,
    () =>
      'to expect a failure, put "!" before the command; "status N" on the next line checks the number',
  ),
  habit(
    'prompt',
    /^[$>%] \S/,
    ({ name }) => `a script's lines have no "${name}" prompt; write "exec program"`,
  ),
  habit(
    'conflict-marker',
    /^(?:<{7}|={7}|>{7})(?: |$)/,
    () => 'this is the marker of an unresolved merge conflict',
  ),
  {
    name: 'is-a-program',
    check: ({ name, isProgram }) =>
      isProgram(name) ? `${name} is a program: write "exec ${name}"` : undefined,
  },
  {
    name: 'close-command',
    check({ name, known, hasSuggestion }) {
      const meant = hasSuggestion ? undefined : closestName(name, known);
      return meant && `did you mean ${goQuote(meant)}?`;
    },
  },
  {
    name: 'undeclared',
    check({ name, hasSuggestion }) {
      if (hasSuggestion || !/^\w[\w.-]*$/.test(name)) return undefined;
      return 'declare your own commands in "programs" or "cmds"; the command line reads those from testscript.config.js, not from a test file';
    },
  },
];

interface UnknownCondition {
  readonly name: string;
  readonly known: readonly string[];
}

const UNKNOWN_CONDITION_HINTS: readonly Rule<UnknownCondition>[] = [
  {
    name: 'close-condition',
    check({ name, known }) {
      // A suffix is the script's own, so only what comes before it can be misspelt.
      const [stem = '', suffix] = name.split(/:(.*)/s);
      const stems = known.filter((one) => one.includes(':') === (suffix !== undefined));
      const meant = closestName(
        stem,
        stems.map((one) => one.replace(/:.*/, '')),
      );
      return (
        meant && `did you mean ${goQuote(suffix === undefined ? meant : `${meant}:${suffix}`)}?`
      );
    },
  },
];

export function unknownCommandHints(
  registry: Registry<Script>,
  { name, args }: ParsedLine,
  isProgram: UnknownCommand['isProgram'],
): string[] {
  return firstMessage(UNKNOWN_COMMAND_HINTS, {
    name,
    args: args.map(({ value }) => value),
    known: [...registry.commands.keys()],
    hasSuggestion: registry.suggestions(name).length > 0,
    isProgram,
  });
}

export function unknownConditionHints({ conditions }: Registry<Script>, name: string): string[] {
  const known = conditions.flatMap(({ label }) => label.split(', '));
  return firstMessage(UNKNOWN_CONDITION_HINTS, { name, known });
}
