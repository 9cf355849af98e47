import { EMPTY, toText } from '../../util/bytes';
import { goBackquote, goQuote } from '../../util/go-strings';
import { Fault, Mismatch, parsing } from '../errors';
import type { CommandEntry } from '../registry';
import { goCommand, type Internals, usageError } from './define';

interface Flags {
  readonly count: number | undefined;
  readonly quiet: boolean;
  readonly operands: readonly string[];
}

/** `-q` is a flag only where Go would have had an argument too many. */
function takeFlags(args: readonly string[], neg: boolean, operandCount: number): Flags {
  const operands = [...args];
  const takeQuiet = (): boolean =>
    operands[0] === '-q' && operands.length > operandCount && operands.shift() !== undefined;
  const quietFirst = takeQuiet();
  if (!operands[0]?.startsWith('-count=')) return { count: undefined, quiet: quietFirst, operands };
  if (neg) throw new Fault('cannot use -count= with negated match');
  const count = parseCount(operands.shift()?.slice('-count='.length) ?? '');
  return { count, quiet: quietFirst || takeQuiet(), operands };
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
    usage: `[-count=N] [-q] ${operandUsage}`,
    summary,
    negatable: true,
    paths: readsFile ? 'last' : undefined,
    pattern: () => -operandCount,
    isReadOnly: true,
    parse(args, neg) {
      const { count, quiet, operands } = takeFlags(args, neg, operandCount);
      if (operands.length !== operandCount) throw usageError(command, `[-count=N] ${operandUsage}`);
      const [source = '', name = command] = operands;
      return { count, quiet, source, name };
    },
    async run(_ts, neg, { count, quiet, source, name }, script) {
      const { files, streams, transcript, steps, settings } = script;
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
        throw mismatch(`no match for ${goBackquote(source)} found in ${name}`);
      }
      if (neg) {
        const shown = quiet ? '' : `: ${toText(pattern.find(data)?.groups[0] ?? EMPTY)}`;
        throw mismatch(`unexpected match for ${goBackquote(source)} found in ${name}${shown}`);
      }
      const found = count && pattern.count(data);
      if (found !== count) {
        throw mismatch(`have ${found} matches for ${goBackquote(source)}, want ${count}`);
      }
    },
  });
}

export const grep = matcher(
  'grep',
  'Checks that a file matches a pattern; with -count, exactly N times. -q keeps its content out of the log.',
);
export const stdout = matcher('stdout', 'Like grep, on the standard output of the last command.');
export const stderr = matcher('stderr', 'Like grep, on the standard error of the last command.');
export const ttyout = matcher(
  'ttyout',
  'Like grep, on what the terminal showed during the last exec that had ttyin.',
);
