// The final log hides a secret even where it came before its variable was set, as a token does
// that a program prints and the next line stores. Live output can do so only by reading ahead.
import type { CommandEntry } from '../../core/dispatch/entries';
import type { Scenario } from '../../core/scenario';
import { findSections } from '../../core/txtar/markers';
import { toText } from '../../util/bytes';
import { quoteMeta } from '../../util/go-strings';

export interface Foresight {
  /** Values that the file spells out, by variable. */
  readonly literals: readonly (readonly [name: string, value: string])[];
  /** The last line that may give a variable some other value; 0 if none may. */
  readonly lastLine: number;
  /** The last line with a project's own command, which may set any variable. */
  readonly lastCustomLine: number;
}

const COMMAND = /^\s*(?:\[[^\]]*\]\s+)*(?:[!?]\s+)?([^\s#]+)/;
/** Those that run a program, which cannot set the script's variables. */
const RUNS_PROGRAM = ['exec', 'pty-run', 'pty-start', 'defer'];
/** Those whose captures are named in a file. */
const CAPTURES = ['cmpmatch', 'cmptree'];

/** A page's command that runs code which the page may not show. */
const LOADS_CODE = /(?:^\s*[$>]|[;&|]) +(?:\.|source|eval) /;

export function foresee(
  scenario: Pick<Scenario, 'text' | 'outline'>,
  names: readonly string[],
  commands: ReadonlyMap<string, CommandEntry>,
): Foresight {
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
  const lastLineWith = (
    lines: string[],
    first: number,
    test: (line: string) => boolean,
  ): number => {
    const index = lines.findLastIndex((line) => test(line.replace(literal, '')));
    return index < 0 ? 0 : first + index;
  };

  const { script } = scenario.outline();
  if (!script) {
    const assigns = new RegExp(`${name}=|\\bread\\b.*${name}\\b|${LOADS_CODE.source}`);
    const lastLine = lastLineWith(whole.split('\n'), 1, (line) => assigns.test(line));
    return { literals, lastLine, lastCustomLine: 0 };
  }
  const filesStart = findSections(script.data)[0]?.markerStart ?? script.data.length;
  const lines = toText(script.data.subarray(0, filesStart)).split('\n');
  const mention = new RegExp(`${name}(?!\\w)`);
  const filesMention = mention.test(toText(script.data.subarray(filesStart)));
  const commandOf = (line: string) => commands.get(COMMAND.exec(line)?.[1] ?? '');
  const maySet = (line: string): boolean => {
    const command = commandOf(line);
    if (!command || command.isProgram || RUNS_PROGRAM.includes(command.name)) return false;
    return CAPTURES.includes(command.name) ? filesMention : mention.test(line);
  };
  return {
    literals,
    lastLine: lastLineWith(lines, script.firstLine, maySet),
    lastCustomLine: lastLineWith(lines, script.firstLine, (line) => !!commandOf(line)?.code),
  };
}
