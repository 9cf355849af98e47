import { errorMessage } from '../../text/errors';
import { compareBytes, goQuote } from '../../text/go-strings';
import { isOneEditApart } from '../../text/spelling';
import type { TestScript } from '../api';
import { Fault, Halt, Skip } from '../errors';
import type { Catalogue, CommandEntry, ConditionEntry, Internals } from './entries';

export type ConditionHook = (name: string, ts: TestScript) => unknown;

const MOST_SUGGESTIONS = 4;

/** Finds the command or the condition that a word names. */
export class Registry implements Catalogue {
  readonly commands: ReadonlyMap<string, CommandEntry>;

  constructor(
    commands: readonly CommandEntry[],
    readonly conditions: readonly ConditionEntry[],
    private readonly hook?: ConditionHook,
  ) {
    this.commands = new Map(commands.map((command) => [command.name, command]));
  }

  /** Go's error for a name that is no command. Additions stay out of it. */
  unknownCommand(name: string): Fault {
    const unknown = `unknown command ${goQuote(name)}`;
    const near = this.commandsNear(name, ({ origin }) => origin !== 'addition').map(goQuote);
    if (near.length === 0 || near.length > MOST_SUGGESTIONS) return new Fault(unknown);
    const meant = near.length === 1 ? near[0] : `one of [${near.join(' ')}]`;
    return new Fault(`${unknown} (did you mean ${meant}?)`);
  }

  /** The names that Go would suggest in place of this one. */
  commandsNear(name: string, counts: (command: CommandEntry) => boolean): string[] {
    const names = [...this.commands.values()].filter(counts).map((command) => command.name);
    if (name.startsWith('!') && names.includes(name.slice(1))) return [`! ${name.slice(1)}`];
    return names.filter((known) => isOneEditApart(name, known)).sort(compareBytes);
  }

  condition(text: string): ConditionEntry | undefined {
    return this.conditions.findLast((known) => known.match(text) !== undefined);
  }

  /** Undefined for a condition that nothing knows. */
  async holds(condition: string, ts: TestScript, engine: Internals): Promise<boolean | undefined> {
    const entry = this.condition(condition);
    try {
      const answer = await this.#askHook(condition, entry, ts);
      if (answer !== undefined) return Boolean(answer);
      return entry && Boolean(await entry.run(ts, entry.match(condition) ?? '', engine));
    } catch (error) {
      if (error instanceof Halt || error instanceof Skip) throw error;
      throw new Fault(`bad condition ${goQuote(condition)}: ${errorMessage(error)}`);
    }
  }

  /** As in Go, the hook hears of every condition that Go lacks: so of our additions too. */
  async #askHook(
    condition: string,
    entry: ConditionEntry | undefined,
    ts: TestScript,
  ): Promise<unknown> {
    if (!entry) return this.hook?.(condition, ts);
    if (entry.origin !== 'addition') return undefined;
    try {
      return await this.hook?.(condition, ts);
    } catch {
      // Hooks ported from Go throw at any name that they do not know.
      return undefined;
    }
  }
}
