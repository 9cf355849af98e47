import type { Condition } from '../core/api';
import { goCommands } from '../core/commands';
import { programCommand } from '../core/commands/exec';
import { goConditions } from '../core/conditions';
import { Fault } from '../core/errors';
import type { CommandFacts } from '../core/line';
import type { Program } from '../core/process/programs';
import { type CommandEntry, type ConditionEntry, type Origin, Registry } from '../core/registry';
import type { Script } from '../core/script';
import { commands, conditions } from '../features/commands';
import { addedConditions } from '../features/commands/added';
import type { ReadyMadeFacts } from '../features/commands/define';
import { parseDuration } from '../util/duration';
import { goUnescape } from '../util/go-strings';
import { FEATURE_COMMANDS } from './features';
import type { Params } from './params';
import { UsageError } from './validate';

/** The commands of testscript/commands, which come from another bundle, have their facts here. */
const FACTS = Symbol.for('testscript.facts');

/** What of `ts` they may use to read their arguments. */
const PARSING_TS = {
  parseDuration,
  unescape: goUnescape,
  fatal(message: string): never {
    throw new Fault(message);
  },
};

function readyMadeFacts(command: object): CommandFacts | undefined {
  const facts: ReadyMadeFacts | undefined = Reflect.get(command, FACTS);
  const parse = (args: string[], neg: boolean): unknown => facts?.parse(PARSING_TS, neg, args);
  return facts && { ...facts, parse, takesVariedValues: true };
}

const isGoCommand = (name: string): boolean => goCommands.some((command) => command.name === name);

function commandEntries(cmds: Params['cmds'], origin: Origin): CommandEntry<unknown>[] {
  return Object.entries(cmds ?? {}).map(([name, given]) => {
    if (isGoCommand(name)) {
      throw new UsageError(`param "cmds": "${name}" is a built-in command and cannot be replaced`);
    }
    const command = typeof given === 'function' ? { run: given } : given;
    const { usage, summary } = command;
    const facts = readyMadeFacts(command);
    return {
      name,
      origin,
      usage,
      summary,
      ...(facts ? { kind: 'built-in', facts } : { kind: 'project', facts: {}, code: command.run }),
      run: (ts, neg, args) => command.run(ts, neg, args),
    };
  });
}

function conditionEntries(byName: Params['conditions'], origin: Origin): ConditionEntry<unknown>[] {
  return Object.entries(byName ?? {}).map(([name, given]) => {
    const answers = (entry: ConditionEntry<Script>): boolean =>
      [name, `${name}:`].some((text) => entry.match(text) !== undefined);
    if (goConditions.some(answers)) {
      throw new UsageError(
        `param "conditions": "${name}" is a built-in condition and cannot be replaced`,
      );
    }
    const condition: Condition = typeof given === 'function' ? { run: given } : given;
    return {
      origin,
      label: condition.usage ? `${name}:${condition.usage}` : name,
      summary: condition.summary ?? '',
      match: (text) =>
        `${text}:`.startsWith(`${name}:`) ? text.slice(name.length + 1) : undefined,
      run: (ts, suffix) => condition.run(ts, suffix),
    };
  });
}

export function buildRegistry(params: Params, programs: readonly Program[]): Registry<Script> {
  const programCommands = programs.map(({ name }) =>
    programCommand(name, params.requireExplicitExec ?? false),
  );
  const own = commandEntries(params.cmds, 'project');
  // As in Go, a declared program wins over everything. One that was merely found does not.
  const project = params.programs
    ? [...own, ...programCommands]
    : [...programCommands.filter(({ name }) => !isGoCommand(name)), ...own];
  return new Registry<Script>(
    [...goCommands, ...FEATURE_COMMANDS, ...commandEntries(commands, 'addition'), ...project],
    [
      ...goConditions,
      ...addedConditions,
      ...conditionEntries(conditions, 'addition'),
      ...conditionEntries(params.conditions, 'project'),
    ],
    params.condition,
  );
}
