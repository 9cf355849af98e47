import type { CommandEntry } from '../../core/dispatch/entries';
import { type Unknown, unknownCommand, unknownCondition } from '../../core/dispatch/unknown-names';
import type { Guard } from '../../core/language/lexer';
import { compilePattern } from '../../core/language/pattern';
import { findProgram } from '../../core/process/lookup';
import type { Registry } from '../../core/registry';
import { errorMessage } from '../../util/errors';
import { goQuote } from '../../util/go-strings';
import { hostVariable } from '../../util/host-variable';
import { type Call, patternOf } from '../diagnoses/line/call';
import { ignoresNegation } from '../diagnoses/line/project-command';
import { LINE_WARNINGS } from '../diagnoses/line/warnings';
import { allMessages, firstMessage } from '../diagnoses/rule';
import { type Foresight, type Reading, UNKNOWN } from './foresight';
import { usageFault } from './usage';

export interface LineContext {
  readonly registry: Registry;
  readonly foresight: Foresight;
  /** What commands have answered, by their words. Scripts repeat themselves a great deal. */
  readonly answers: Map<string, Promise<string | undefined>>;
}

const withHints = ({ message, hints }: Unknown): string => [message, ...hints].join('; ');

const isOnOwnPath = (name: string): boolean =>
  findProgram(name, { cwd: process.cwd(), getenv: (key) => hostVariable(key) ?? '' }) !== undefined;

/** What is wrong with one line, whether or not a run would reach it. */
export async function checkLine(
  context: LineContext,
  number: number,
  text: string,
): Promise<string[]> {
  const { registry, foresight } = context;
  let reading: Reading;
  try {
    reading = foresight.read(text);
  } catch (error) {
    return [`${errorMessage(error)}; a quote inside quotes is written ''`];
  }
  if (reading.words.length === 0) return [];
  const { guards, expects, name, args, fault } = registry.parse(reading.words);
  const kind = registry.kindOf(name);
  const call = { number, text, expects, name, args, kind, unset: reading.unset, around: foresight };
  const messages: (string | undefined)[] = [];
  for (const guard of guards) messages.push(await conditionFault(registry, guard));
  messages.push(fault ?? (await commandFault(context, call)));
  foresight.pass(call, guards.length > 0);
  return messages.filter((message) => message !== undefined);
}

async function conditionFault(registry: Registry, { name }: Guard): Promise<string | undefined> {
  if (name.includes(UNKNOWN)) return undefined;
  const entry = registry.condition(name);
  // A project's hook would have to be run to tell, and is asked about our additions too.
  if (registry.hasConditionHook && entry?.origin !== 'go') return undefined;
  if (!entry) return withHints(unknownCondition(registry, name));
  if (!entry.checksArgument) return undefined;
  const fault = await usageFault((ts, engine) => entry.run(ts, entry.match(name) ?? '', engine));
  return fault && `bad condition ${goQuote(name)}: ${fault}`;
}

async function commandFault(
  { registry, answers }: LineContext,
  call: Call,
): Promise<string | undefined> {
  const { name, expects } = call;
  if (name.includes(UNKNOWN)) return undefined;
  const args = call.args.map(({ value }) => value);
  const command = registry.commands.get(name);
  if (!command) return withHints(unknownCommand(registry, name, args, isOnOwnPath));
  const { code } = command;
  if (code) {
    // A function that passes `ts` on may start a job there, which takes the `!` by itself.
    const mayHaveStartedJob = /\.start\b|\w\(\s*ts\s*[,)]/.test(
      String(code).replace(/^[^)]*\)/, ''),
    );
    return allMessages([ignoresNegation], {
      name,
      expects,
      code,
      returned: undefined,
      mayHaveStartedJob,
    })[0];
  }
  // A program takes any arguments.
  const asked = call.kind === 'program' ? { ...call, args: call.args.slice(0, 1) } : call;
  const key = [expects, name, ...args.slice(0, asked.args.length)].join('\n');
  if (!answers.has(key))
    answers.set(
      key,
      argumentFault(command, asked).then((found) => found ?? patternFault(call)),
    );
  const fault = await answers.get(key);
  return (fault ?? firstMessage(LINE_WARNINGS, call)[0])?.replaceAll(UNKNOWN, '$...');
}

async function argumentFault(
  command: CommandEntry,
  { args, expects }: Call,
): Promise<string | undefined> {
  const faultWith = (value: string): Promise<string | undefined> => {
    const words = args.map((word) => word.value.replaceAll(UNKNOWN, value));
    return usageFault((ts, engine) => command.run(ts, expects === 'failure', words, engine));
  };
  if (!args.some(({ value }) => value.includes(UNKNOWN))) return faultWith('');
  // Only a fault that no value would mend counts. What ready-made commands take is too varied to try.
  if (command.isReadyMade) return undefined;
  const [first, ...others] = await Promise.all(['1', '1s', '-q', '&', 'a'].map(faultWith));
  return others.every((other) => other === first) ? first : undefined;
}

function patternFault(call: Call): string | undefined {
  const source = patternOf(call)?.value;
  try {
    if (source !== undefined && !source.includes(UNKNOWN)) compilePattern(source);
    return undefined;
  } catch (error) {
    return errorMessage(error);
  }
}
