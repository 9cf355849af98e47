import type { Call } from '../features/diagnoses/line/call';
import { errorMessage } from '../util/errors';
import { goQuote } from '../util/go-strings';
import type { TestScript } from './api';
import type { Catalogue, CommandEntry, ConditionEntry, Internals } from './dispatch/entries';
import { Fault, Halt, Skip } from './errors';
import type { Word } from './language/lexer';
import { parseStatement, type Statement } from './language/lexer';

export type ConditionHook = (name: string, ts: TestScript) => unknown;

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

  /** Whether a project decides by a hook which conditions there are. */
  get hasConditionHook(): boolean {
    return this.hook !== undefined;
  }

  parse(words: readonly Word[]): Statement {
    return parseStatement(words, !this.commands.has('?'));
  }

  kindOf(name: string): Call['kind'] {
    const command = this.commands.get(name);
    if (!command) return 'unknown';
    if (command.isProgram || name === 'exec') return 'program';
    return command.code ? 'project' : 'built-in';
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
