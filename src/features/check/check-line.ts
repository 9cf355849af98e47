import { compilePattern } from '../../core/language/pattern';
import type { ParsedLine } from '../../core/line';
import { findProgram } from '../../core/process/executable';
import type { Registry } from '../../core/registry';
import type { Script } from '../../core/script';
import { errorMessage } from '../../util/errors';
import { goQuote } from '../../util/go-strings';
import { hostVariable } from '../../util/host';
import { type ExaminedLine, patternOf } from '../diagnoses/line/examined-line';
import { ignoresNegation } from '../diagnoses/line/project-command';
import { unknownCommandHints, unknownConditionHints } from '../diagnoses/line/unknown-name';
import { LINE_WARNINGS } from '../diagnoses/line/warnings';
import { firstMessage } from '../diagnoses/rule';
import { type KnownState, UNKNOWN } from './known-state';

export interface LineContext {
  readonly registry: Registry<Script>;
  readonly state: KnownState;
  /** The faults in commands' arguments, by their words. Scripts repeat themselves a great deal. */
  readonly answers: Map<string, string | undefined>;
}

/** Values to try in the place of one that only a run would know. */
const SAMPLES = ['1', '1s', '-q', '&', 'a'];

const isOnOwnPath = (name: string): boolean =>
  findProgram(name, { cwd: process.cwd(), getenv: (key) => hostVariable(key) ?? '' }) !== undefined;

function faultOf(action: () => unknown): string | undefined {
  try {
    return void action();
  } catch (error) {
    return errorMessage(error);
  }
}

/** What is wrong with one line, whether or not a run would reach it. */
export function checkLine(context: LineContext, number: number, text: string): string[] {
  const { registry, state } = context;
  const unset = new Set<string>();
  let parsed: ParsedLine | undefined;
  try {
    parsed = registry.parseLine(number, text, (name) => state.lookup(name, unset));
  } catch (error) {
    return [`${errorMessage(error)}; a quote inside quotes is written ''`];
  }
  if (!parsed) return [];
  const messages = [
    ...parsed.guards.map(({ name }) => conditionFault(registry, name)),
    parsed.fault ?? commandFault(context, { ...parsed, unset, around: state }),
  ];
  state.pass(parsed);
  return messages.filter((message) => message !== undefined);
}

function conditionFault(registry: Registry<Script>, name: string): string | undefined {
  if (name.includes(UNKNOWN)) return undefined;
  const entry = registry.condition(name);
  // A project's hook would have to be run to tell, and is asked about our additions too.
  if (registry.conditionHook && entry?.origin !== 'go') return undefined;
  if (!entry)
    return [`unknown condition ${goQuote(name)}`, ...unknownConditionHints(registry, name)].join(
      '; ',
    );
  const fault = faultOf(() => entry.check?.(entry.match(name) ?? ''));
  return fault && `bad condition ${goQuote(name)}: ${fault}`;
}

function commandFault({ registry, answers }: LineContext, line: ExaminedLine): string | undefined {
  const { name, expects, kind, code } = line;
  if (name.includes(UNKNOWN)) return undefined;
  if (kind === 'unknown') {
    const hints = unknownCommandHints(registry, line, isOnOwnPath);
    return [registry.unknownCommandMessage(name), ...hints].join('; ');
  }
  if (code) {
    // A function that passes `ts` on may start a job there, which takes the `!` by itself.
    const body = String(code).replace(/^[^)]*\)/, '');
    const mayHaveStartedJob = /\.start\b|\w\(\s*ts\s*[,)]/.test(body);
    return ignoresNegation.check({ name, expects, code, returned: undefined, mayHaveStartedJob });
  }
  const key = [expects, name, ...line.args.map(({ value }) => value)].join('\n');
  if (!answers.has(key)) answers.set(key, argumentFault(line) ?? patternFault(line));
  return (answers.get(key) ?? firstMessage(LINE_WARNINGS, line)[0])?.replaceAll(UNKNOWN, '$...');
}

function argumentFault({ facts, args, expects }: ParsedLine): string | undefined {
  const faultWith = (sample: string): string | undefined => {
    const words = args.map(({ value }) => value.replaceAll(UNKNOWN, sample));
    return faultOf(() => facts.parse?.(words, expects === 'failure'));
  };
  if (!args.some(({ value }) => value.includes(UNKNOWN))) return faultWith('');
  // Only a fault that no value would fix counts.
  const first = facts.takesVariedValues ? undefined : faultWith(SAMPLES[0] as string);
  return first && SAMPLES.every((sample) => faultWith(sample) === first) ? first : undefined;
}

function patternFault(line: ParsedLine): string | undefined {
  const source = patternOf(line)?.value;
  if (source === undefined || source.includes(UNKNOWN)) return undefined;
  return faultOf(() => compilePattern(source));
}
