import type { Bytes } from '../util/bytes';
import type { Line, ParsedLine } from './line';
import type { Tap } from './process/capture';
import type { Child } from './process/child';
import type { TerminalSize } from './process/executor';
import type { LogEntry } from './state/transcript';

export interface OutputSource {
  readonly stream: 'stdout' | 'stderr';
  /** What to call the background job that writes it. */
  readonly job?: string;
  /** Present if the output is drawn on a terminal. */
  readonly terminal?: TerminalSize;
  /** The log will not show it as it is. */
  readonly isUnlogged?: boolean;
}

/** What an update is about to store in one golden file, or for one command of a page. */
export interface Draft {
  /** Tells it from the test's others, in this run and the next. */
  readonly key: string;
  readonly name: string;
  readonly line: number;
  /** What in it can stand for text that varies. */
  readonly format: 'exact' | 'variables' | 'wildcards' | 'json' | 'status';
  /** Undefined for a file that is added. */
  readonly old: Buffer | undefined;
  /** Undefined for a file that is removed. A hook may change it. */
  content: Buffer | undefined;
  readonly variables: ReadonlyMap<string, string>;
  /** The named patterns that it may use, if it may have wildcards. */
  readonly patterns: ReadonlyMap<string, string>;
  isMetBy(content: Buffer): boolean;
}

/** Runs a command line with the directory and the variables that a script's shell has now. */
export type StartInShell = (command: string) => Promise<Child>;

/**
 * The events of one script, by which features follow it. What they hear still has its secrets in
 * it. The script waits for those that return a promise.
 */
export interface ScriptHooks {
  /** The test's files are in `$WORK`, and the `setup` hook is next. */
  unpacked?(): Promise<void> | void;
  /** The first line is next. */
  ready?(): void;

  /** The line's conditions hold, and its command is next. */
  commandStarting?(line: ParsedLine): void;
  /** The command has returned, and not thrown. */
  commandEnded?(line: ParsedLine, returned: unknown): void;
  /** A command is about to read a file, which is given by its absolute path. */
  read?(file: string): void;
  /** An archive's lines have run, up to the last or to a failure. */
  played?(): void;

  /** PATH was searched for a program that the script wants to start. */
  searched?(program: string, found: string | undefined): void;
  programStarting?(): void;
  /** A program has started. The tap gets its output as it comes. */
  tap?(source: OutputSource): Tap | undefined;
  /** The script has seen a program end. `name` and `line` are for messages. */
  programEnded?(child: Child, name: string, line: number): void;
  /** The script is about to end a job that no line has waited for. */
  jobAbandoned?(child: Child, commandLine: string, line: Line): void;
  /** The script's commands run in a shell. */
  usesShell?(start: StartInShell): void;

  /** The log has grown by an entry, whose text is `data` unless that was too long. */
  logged?(entry: LogEntry, data: Bytes): void;
  /** The script has failed, at `line` if a step did. Its jobs are still running. */
  failed?(line?: Line): Promise<void> | void;
  /** An update has worked out the content of a golden file, which may be as it was. */
  drafted?(draft: Draft): void;
  /** The test's file is about to be updated. A hook refuses that by throwing. */
  updating?(): void;
  /** All of the script's processes are dead, and `$WORK` is still there. */
  cleanedUp?(): Promise<void> | void;
  /** The log is complete. */
  ended?(): void;
}

type Arguments<Event extends keyof ScriptHooks> = Parameters<NonNullable<ScriptHooks[Event]>>;

/** Passes each event to all who listen, in the order in which they were added. */
export class Hooks {
  readonly #listeners: ScriptHooks[] = [];

  add(...listeners: ScriptHooks[]): void {
    this.#listeners.push(...listeners);
  }

  emit<Event extends keyof ScriptHooks>(event: Event, ...args: Arguments<Event>): void {
    for (const listener of this.#listeners) tell(listener, event, args);
  }

  async emitAndWait<Event extends keyof ScriptHooks>(
    event: Event,
    ...args: Arguments<Event>
  ): Promise<void> {
    for (const listener of this.#listeners) if (listener[event]) await tell(listener, event, args);
  }

  /** Each tap gets what those before it have let through. */
  tap(source: OutputSource): Tap | undefined {
    const taps = this.#listeners.flatMap((listener) => listener.tap?.(source) ?? []);
    if (taps.length === 0) return undefined;
    return {
      write: (chunk) => taps.reduce((kept, tap) => tap.write(kept), chunk),
      end() {
        for (const tap of taps) tap.end();
      },
    };
  }
}

function tell(listener: ScriptHooks, event: keyof ScriptHooks, args: readonly unknown[]): unknown {
  const hook = listener[event];
  return hook && Reflect.apply(hook, listener, args);
}
