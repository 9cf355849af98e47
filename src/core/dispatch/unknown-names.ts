import {
  UNKNOWN_COMMAND_HINTS,
  UNKNOWN_CONDITION_HINTS,
} from '../../features/diagnoses/line/unknown-name';
import { firstMessage } from '../../features/diagnoses/rule';
import { compareBytes, goQuote } from '../../util/go-strings';
import { isOneEditApart } from '../../util/spelling';
import type { Catalogue } from './entries';

/** Go's error, and what we can add beside it. */
export interface Unknown {
  readonly message: string;
  readonly hints: readonly string[];
}

const MOST_SUGGESTIONS = 4;

/** Additions stay out of these, since the message must be Go's. */
function goSuggestions({ commands }: Catalogue, name: string): string[] {
  const names = [...commands.values()].flatMap((one) =>
    one.origin === 'addition' ? [] : [one.name],
  );
  if (name.startsWith('!') && names.includes(name.slice(1))) return [`! ${name.slice(1)}`];
  const near = names.filter((known) => isOneEditApart(name, known)).sort(compareBytes);
  return near.length > MOST_SUGGESTIONS ? [] : near;
}

export function unknownCommand(
  catalogue: Catalogue,
  name: string,
  args: readonly string[],
  isProgram: (name: string) => boolean,
): Unknown {
  const near = goSuggestions(catalogue, name).map(goQuote);
  const hasSuggestion = near.length > 0;
  const meant = near.length === 1 ? near[0] : `one of [${near.join(' ')}]`;
  const known = [...catalogue.commands.keys()];
  return {
    message: `unknown command ${goQuote(name)}${hasSuggestion ? ` (did you mean ${meant}?)` : ''}`,
    hints: firstMessage(UNKNOWN_COMMAND_HINTS, { name, args, known, hasSuggestion, isProgram }),
  };
}

export function unknownCondition({ conditions }: Catalogue, name: string): Unknown {
  const known = conditions.flatMap(({ label }) => label.split(', '));
  return {
    message: `unknown condition ${goQuote(name)}`,
    hints: firstMessage(UNKNOWN_CONDITION_HINTS, { name, known }),
  };
}
