// The final log hides a secret even where it came before its variable was set, as a token does
// that a program prints and the next line stores. Live output can do so only by reading ahead.

import type { ParsedLine } from '../../core/line';
import type { Registry } from '../../core/registry';
import type { Scenario } from '../../core/scenario';
import type { Script } from '../../core/script';
import { toText } from '../../util/bytes';
import { quoteMeta } from '../../util/go-strings';
import { ParsedScript } from '../diagnoses/parsed-script';

export interface FutureSecrets {
  /** Values that the file spells out, by variable. */
  readonly literals: readonly (readonly [name: string, value: string])[];
  /** The last line that may give a variable some other value; 0 if none may. */
  readonly lastLine: number;
  /** The last line with a project's own command, which may set any variable. */
  readonly lastCustomLine: number;
}

/** A page's command that runs code which the page may not show. */
const LOADS_CODE = /(?:^\s*[$>]|[;&|]) +(?:\.|source|eval) /;

export function futureSecrets(
  scenario: Pick<Scenario, 'text' | 'outline'>,
  names: readonly string[],
  registry: Registry<Script>,
): FutureSecrets {
  const name = `(?<![\\w$]|\\$\\{)(${names.map(quoteMeta).join('|')})`;
  const literal = new RegExp(
    `${name}=(?:'([^'\\n]*)'|"([^"$\`\\\\\\n]*)"|([^\\s'"$\`\\\\;]+))(?=[\\s;]|$)`,
    'g',
  );
  const whole = toText(scenario.text);
  const literals = Array.from(
    whole.matchAll(literal),
    ([, variable = '', ...forms]) => [variable, forms.join('')] as const,
  );

  const { script } = scenario.outline();
  if (!script) {
    const assigns = new RegExp(`${name}=|\\bread\\b.*${name}\\b|${LOADS_CODE.source}`);
    const lastLine =
      1 + whole.split('\n').findLastIndex((line) => assigns.test(line.replace(literal, '')));
    return { literals, lastLine, lastCustomLine: 0 };
  }
  const parsed = new ParsedScript(script.data, script.firstLine, registry);
  const mention = new RegExp(`${name}(?!\\w)`);
  const filesMention = parsed.sections.some(({ data }) => mention.test(toText(data)));
  const maySet = ({ text, kind, facts }: ParsedLine): boolean => {
    if (facts.sets === 'captured') return filesMention;
    return (!!facts.sets || kind === 'project') && mention.test(text.replace(literal, ''));
  };
  return {
    literals,
    lastLine: parsed.statements.findLast(maySet)?.number ?? 0,
    lastCustomLine: parsed.statements.findLast(({ kind }) => kind === 'project')?.number ?? 0,
  };
}
