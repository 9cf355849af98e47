import { EMPTY, toText } from '../../util/bytes';
import { goBackquote, goQuote, quoteMeta } from '../../util/go-strings';
import { Fault, Mismatch, parsing } from '../errors';
import type { CommandEntry } from '../registry';
import { goCommand, type Internals, usageError } from './define';

interface Flags {
  count?: number;
  quiet?: boolean;
  isText?: boolean;
  readonly operands: string[];
}

/** `-q` and `-F` are flags only where Go would have had an argument too many. */
function takeFlags(args: readonly string[], neg: boolean, operandCount: number): Flags {
  const flags: Flags = { operands: [...args] };
  for (const { operands } = flags; ; operands.shift()) {
    const [word, isSpare] = [operands[0], operands.length > operandCount];
    if (word === '-q' && isSpare && !flags.quiet) flags.quiet = true;
    else if (word === '-F' && isSpare && !flags.isText) flags.isText = true;
    else if (!word?.startsWith('-count=') || flags.count !== undefined) return flags;
    else if (neg) throw new Fault('cannot use -count= with negated match');
    else flags.count = parseCount(word.slice('-count='.length));
  }
}

function parseCount(text: string): number {
  const bad = (why: string): Fault =>
    new Fault(`bad -count=: strconv.Atoi: parsing ${goQuote(text)}: ${why}`);
  if (!/^[-+]?\d+$/.test(text)) throw bad('invalid syntax');
  if (BigInt.asIntN(64, BigInt(text)) !== BigInt(text)) throw bad('value out of range');
  if (Number(text) < 1) throw new Fault('bad -count=: must be at least 1');
  return Number(text);
}

function matcher(
  command: 'grep' | 'stdout' | 'stderr' | 'ttyout',
  summary: string,
): CommandEntry<Internals> {
  const readsFile = command === 'grep';
  const operandUsage = readsFile ? "'pattern' file" : "'pattern'";
  const operandCount = readsFile ? 2 : 1;
  return goCommand({
    name: command,
    usage: `[-count=N] [-q] [-F] ${operandUsage}`,
    summary,
    negatable: true,
    paths: readsFile ? 'last' : undefined,
    pattern: () => -operandCount,
    takesText: (args) => args.slice(0, -operandCount).includes('-F'),
    isReadOnly: true,
    parse(args, neg) {
      const { operands, ...flags } = takeFlags(args, neg, operandCount);
      if (operands.length !== operandCount) throw usageError(command, `[-count=N] ${operandUsage}`);
      const [source = '', name = command] = operands;
      return { ...flags, source, name };
    },
    async run(_ts, neg, { count, quiet, isText, source: given, name }, script) {
      const { files, streams, transcript, steps, settings } = script;
      const source = isText ? quoteMeta(given) : given;
      const pattern = parsing(() => settings.compilePattern(source));
      const data = readsFile ? await files.load(name) : (streams.named(command) ?? EMPTY);

      const mismatch = (message: string): Mismatch => {
        if (readsFile && !quiet) {
          transcript.line(`[${name}]`);
          transcript.write('output', data);
          transcript.write('output', '\n');
        }
        return new Mismatch(message);
      };
      if (!pattern.test(data)) {
        steps.line.clue = { kind: 'no-match', source, pattern, text: { name, data } };
        if (neg) return;
        throw mismatch(`no match for ${goBackquote(given)} found in ${name}`);
      }
      if (neg) {
        const shown = quiet ? '' : `: ${toText(pattern.find(data)?.groups[0] ?? EMPTY)}`;
        throw mismatch(`unexpected match for ${goBackquote(given)} found in ${name}${shown}`);
      }
      const found = count && pattern.count(data);
      if (found !== count) {
        throw mismatch(`have ${found} matches for ${goBackquote(given)}, want ${count}`);
      }
    },
  });
}

export const grep = matcher(
  'grep',
  'Checks that a file matches a pattern; with -count, exactly N times. -q keeps its content out of the log, and -F takes the pattern as text.',
);
export const stdout = matcher('stdout', 'Like grep, on the standard output of the last command.');
export const stderr = matcher('stderr', 'Like grep, on the standard error of the last command.');
export const ttyout = matcher(
  'ttyout',
  'Like grep, on what the terminal showed during the last exec that had ttyin.',
);
