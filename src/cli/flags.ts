import { didYouMean } from '../util/spelling';

export interface Flag {
  readonly help: string;
  /** What its value is called in the help. A flag with none is a switch. */
  readonly value?: string;
  /** A word that a switch also takes, as in `-expand=all`. */
  readonly mode?: string;
}

// Go's test binaries take -update, and its command -u. The rest are other tools' spellings.
const ALIASES = new Map([
  ['h', 'help'],
  ['update', 'u'],
  ['verbose', 'v'],
  ['fail-fast', 'failfast'],
  ['filter', 'run'],
]);

export class FlagError extends Error {}

export interface ParsedArgs<Name extends string> {
  readonly operands: string[];
  /** Every value given for a flag, in order; `true` or `false` for a switch. */
  readonly given: ReadonlyMap<Name, string[]>;
}

/** Go's flag syntax, which `util.parseArgs` lacks: one dash or two, and `-v=false`. */
export function parseFlags<Name extends string>(
  args: readonly string[],
  flags: Readonly<Record<Name, Flag>>,
): ParsedArgs<Name> {
  const operands: string[] = [];
  const given = new Map<Name, string[]>();
  const rest = [...args];
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    const [, written, inline] = /^--?([^=]+)(?:=(.*))?$/s.exec(arg) ?? [];
    if (arg === '--') operands.push(...rest.splice(0));
    else if (written === undefined) operands.push(arg);
    else {
      const name = (ALIASES.get(written) ?? written) as Name;
      if (!Object.hasOwn(flags, name)) {
        const near = didYouMean(
          name,
          Object.keys(flags).filter((it) => it.length > 1),
          '-',
        );
        throw new FlagError(`flag provided but not defined: -${written}${near}`);
      }
      const value = flags[name].value
        ? (inline ?? rest.shift())
        : switchValue(name, flags[name], inline);
      if (value === undefined) throw new FlagError(`flag needs an argument: -${name}`);
      given.set(name, [...(given.get(name) ?? []), value]);
    }
  }
  return { operands, given };
}

function switchValue(name: string, { mode }: Flag, inline = 'true'): string {
  if (inline === mode) return inline;
  if (/^(?:1|t|true)$/i.test(inline)) return 'true';
  if (/^(?:0|f|false)$/i.test(inline)) return 'false';
  throw new FlagError(`invalid boolean value "${inline}" for -${name}`);
}

export function isOn<Name extends string>(args: ParsedArgs<Name>, name: Name): boolean | undefined {
  const value = args.given.get(name)?.at(-1);
  return value === undefined ? undefined : value === 'true';
}

export function describeFlags(flags: Readonly<Record<string, Flag>>): string {
  const rows = Object.entries(flags).map(([name, { value, mode, help }]) => ({
    left: `-${name}${mode ? `[=${mode}]` : ''} ${value ?? ''}`,
    help,
  }));
  const width = Math.max(...rows.map(({ left }) => left.length)) + 2;
  return rows.map(({ left, help }) => `  ${left.padEnd(width)}${help}\n`).join('');
}
