import { errorMessage } from '../util/errors';
import { compareBytes, goQuote } from '../util/go-strings';
import { isOneEditApart } from '../util/spelling';
import type { Command, TestScript } from './api';
import { Fault, Halt, Skip } from './errors';
import { type Lookup, parseStatement, splitWords } from './language/lexer';
import type { CommandFacts, ParsedLine } from './line';

const MOST_SUGGESTIONS = 4;

/** Go's own entries, those that we add, and a project's. */
export type Origin = 'go' | 'addition' | 'project';

/** `Context` is what it needs of the script beyond `ts`. A project's commands get none. */
export interface CommandEntry<Context> extends Pick<Command, 'usage' | 'summary'> {
  readonly name: string;
  readonly origin: Origin;
  readonly kind: ParsedLine['kind'];
  readonly facts: CommandFacts;
  readonly code?: object;
  readonly run: (ts: TestScript, neg: boolean, args: string[], script: Context) => unknown;
}

export interface ConditionEntry<Context> {
  /** How it is written, such as `exec:PROGRAM`. */
  readonly label: string;
  readonly summary: string;
  readonly origin: Origin;
  /** The argument for `run` if this entry answers the condition, else undefined. */
  match(condition: string): string | undefined;
  /** Throws at an argument that no run could accept. */
  check?(argument: string): unknown;
  readonly run: (ts: TestScript, argument: string, script: Context) => unknown;
}

/** The commands and conditions that scripts can use. Of two with one name, the later wins. */
export class Registry<Context> {
  readonly commands: ReadonlyMap<string, CommandEntry<Context>>;

  constructor(
    commands: readonly CommandEntry<Context>[],
    readonly conditions: readonly ConditionEntry<Context>[],
    readonly conditionHook?: (name: string, ts: TestScript) => unknown,
  ) {
    this.commands = new Map(commands.map((command) => [command.name, command]));
  }

  /** Undefined for a line with no words. Throws at an open quote. */
  parseLine(number: number, text: string, lookup: Lookup): ParsedLine | undefined {
    const words = splitWords(text, lookup);
    if (words.length === 0) return undefined;
    const { guards, expects, name, args, fault } = parseStatement(words, !this.commands.has('?'));
    const { kind = 'unknown', facts = {}, code } = this.commands.get(name) ?? {};
    return { number, text, guards, expects, name, args, fault, kind, facts, code };
  }

  /** The names that Go would suggest, so none of our additions. */
  suggestions(name: string): string[] {
    const known = [...this.commands.values()].filter(({ origin }) => origin !== 'addition');
    const names = known.map((command) => command.name);
    if (name.startsWith('!') && names.includes(name.slice(1))) return [`! ${name.slice(1)}`];
    const near = names.filter((other) => isOneEditApart(name, other)).sort(compareBytes);
    return near.length > MOST_SUGGESTIONS ? [] : near;
  }

  unknownCommandMessage(name: string): string {
    const near = this.suggestions(name).map(goQuote);
    const meant = near.length === 1 ? near[0] : `one of [${near.join(' ')}]`;
    return `unknown command ${goQuote(name)}${near.length > 0 ? ` (did you mean ${meant}?)` : ''}`;
  }

  condition(text: string): ConditionEntry<Context> | undefined {
    return this.conditions.findLast((known) => known.match(text) !== undefined);
  }

  /** Undefined for a condition that nothing knows. */
  async holds(condition: string, ts: TestScript, script: Context): Promise<boolean | undefined> {
    const entry = this.condition(condition);
    try {
      const answer = await this.#askHook(condition, entry?.origin, ts);
      if (answer !== undefined) return Boolean(answer);
      return entry && Boolean(await entry.run(ts, entry.match(condition) ?? '', script));
    } catch (error) {
      if (error instanceof Halt || error instanceof Skip) throw error;
      throw new Fault(`bad condition ${goQuote(condition)}: ${errorMessage(error)}`);
    }
  }

  /** As in Go, the hook hears of every condition that Go lacks: so of our additions too. */
  async #askHook(condition: string, origin: Origin | undefined, ts: TestScript): Promise<unknown> {
    if (!origin) return this.conditionHook?.(condition, ts);
    if (origin !== 'addition') return undefined;
    try {
      return await this.conditionHook?.(condition, ts);
    } catch {
      // Hooks ported from Go throw at any name that they do not know.
      return undefined;
    }
  }
}
