import type { Command, Condition } from '../core/api';
import { builtinCommands } from '../core/commands';
import { programCommand } from '../core/commands/exec';
import { builtinConditions } from '../core/conditions';
import type { CommandEntry, ConditionEntry, Origin } from '../core/dispatch/entries';
import type { Program } from '../core/process/programs';
import { Registry } from '../core/registry';
import type { Params } from './params';
import { UsageError } from './validate';

/** Further commands and conditions that rank as additions: anything of the project's wins. */
export interface Extras {
  readonly commands: Readonly<Record<string, Command>>;
  readonly conditions: Readonly<Record<string, Condition>>;
}

/** Marks the commands of testscript/commands, which come from another bundle. */
const READY_MADE = Symbol.for('testscript.ready-made');

const isGoCommand = (name: string): boolean =>
  builtinCommands.some((command) => command.name === name && command.origin === 'go');

function commandEntries(cmds: Params['cmds'], origin: Origin): CommandEntry[] {
  return Object.entries(cmds ?? {}).map(([name, given]) => {
    if (isGoCommand(name)) {
      throw new UsageError(`param "cmds": "${name}" is a built-in command and cannot be replaced`);
    }
    const command = typeof given === 'function' ? { run: given } : given;
    const { usage, summary } = command;
    const isReadyMade = READY_MADE in command;
    const code = isReadyMade ? undefined : command.run;
    return {
      name,
      origin,
      usage,
      summary,
      isReadyMade,
      code,
      run: (ts, neg, args) => command.run(ts, neg, args),
    };
  });
}

function conditionEntries(conditions: Params['conditions'], origin: Origin): ConditionEntry[] {
  return Object.entries(conditions ?? {}).map(([name, given]) => {
    const answers = (entry: ConditionEntry): boolean =>
      [name, `${name}:`].some((text) => entry.match(text) !== undefined);
    if (builtinConditions.some((entry) => entry.origin === 'go' && answers(entry))) {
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

export function buildRegistry(
  params: Params,
  programs: readonly Program[],
  extras?: Extras,
): Registry {
  const programCommands = programs.map(({ name }) =>
    programCommand(name, params.requireExplicitExec ?? false),
  );
  const own = commandEntries(params.cmds, 'project');
  // As in Go, a declared program wins over everything. One that was merely found does not.
  const project = params.programs
    ? [...own, ...programCommands]
    : [...programCommands.filter(({ name }) => !isGoCommand(name)), ...own];
  return new Registry(
    [...builtinCommands, ...commandEntries(extras?.commands, 'addition'), ...project],
    [
      ...builtinConditions,
      ...conditionEntries(extras?.conditions, 'addition'),
      ...conditionEntries(params.conditions, 'project'),
    ],
    params.condition,
  );
}
