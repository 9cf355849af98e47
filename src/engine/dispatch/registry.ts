import { errorMessage } from '../../text/errors';
import { compareBytes, goQuote } from '../../text/go-strings';
import { didYouMean, isOneEditApart } from '../../text/spelling';
import type { Command, TestScript } from '../api';
import { Fault, Halt, Skip } from '../errors';
import type { Script } from '../script';

/** Go's own entries, those that we add, and a project's. */
export type Origin = 'go' | 'addition' | 'project';

export interface CommandEntry extends Command<Script> {
  readonly name: string;
  readonly origin: Origin;
}

export interface ConditionEntry {
  /** How it is written, such as `exec:PROGRAM`. */
  readonly label: string;
  readonly summary: string;
  readonly origin: Origin;
  /** The argument for `run` if this entry answers the condition, else undefined. */
  match(condition: string): string | undefined;
  run(ts: Script, argument: string): unknown;
}

export type ConditionHook = (name: string, ts: TestScript) => unknown;

const MOST_SUGGESTIONS = 4;
const LOOKS_LIKE_A_NAME = /^\w[\w.-]*$/;
const HOW_TO_DECLARE =
  'declare your own commands in "programs" or "cmds"; the command line reads those from testscript.config.js, not from a test file';

/** The commands and conditions that a script can use. Of two with one name, the later wins. */
export class Registry {
  readonly commands: ReadonlyMap<string, CommandEntry>;

  constructor(
    commands: readonly CommandEntry[],
    readonly conditions: readonly ConditionEntry[],
    private readonly hook?: ConditionHook,
  ) {
    this.commands = new Map(commands.map((command) => [command.name, command]));
  }

  command(name: string, script: Script): CommandEntry {
    const command = this.commands.get(name);
    if (command) return command;
    const unknown = `unknown command ${goQuote(name)}`;
    // Additions stay out of the message, which must be Go's.
    const known = [...this.commands.values()].filter(({ origin }) => origin !== 'addition');
    const near = suggestions(name, known).map(goQuote);
    if (near.length === 1) throw new Fault(`${unknown} (did you mean ${near[0]}?)`);
    if (near.length > 1 && near.length <= MOST_SUGGESTIONS) {
      throw new Fault(`${unknown} (did you mean one of [${near.join(' ')}]?)`);
    }
    const [addition] = suggestions(name, [...this.commands.values()]);
    if (near.length === 0 && addition) script.hint(`did you mean ${goQuote(addition)}?`);
    if (script.findProgram(name)) script.hint(`${name} is a program: write "exec ${name}"`);
    else if (!addition && LOOKS_LIKE_A_NAME.test(name)) script.hint(HOW_TO_DECLARE);
    throw new Fault(unknown);
  }

  async holds(condition: string, script: Script): Promise<boolean> {
    const entry = this.conditions.findLast((known) => known.match(condition) !== undefined);
    try {
      const answer = await this.#askHook(condition, entry, script);
      if (answer !== undefined) return Boolean(answer);
      if (entry) return Boolean(await entry.run(script, entry.match(condition) ?? ''));
    } catch (error) {
      if (error instanceof Halt || error instanceof Skip) throw error;
      throw new Fault(`bad condition ${goQuote(condition)}: ${errorMessage(error)}`);
    }
    const names = this.conditions.flatMap(({ label }) => label.split(', '));
    const near = didYouMean(condition, names).slice(2, -1);
    if (near !== '') script.hint(near);
    throw new Fault(`unknown condition ${goQuote(condition)}`);
  }

  /** As in Go, the hook hears of every condition that Go lacks: so of our additions too. */
  async #askHook(
    condition: string,
    entry: ConditionEntry | undefined,
    script: Script,
  ): Promise<unknown> {
    if (!entry) return this.hook?.(condition, script);
    if (entry.origin !== 'addition') return undefined;
    try {
      return await this.hook?.(condition, script);
    } catch {
      // Hooks ported from Go throw at any name that they do not know.
      return undefined;
    }
  }
}

function suggestions(name: string, commands: readonly CommandEntry[]): string[] {
  const names = commands.map((command) => command.name);
  if (name.startsWith('!') && names.includes(name.slice(1))) return [`! ${name.slice(1)}`];
  return names.filter((known) => isOneEditApart(name, known)).sort(compareBytes);
}
