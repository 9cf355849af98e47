/// <reference types="node" preserve="true" />

/** What commands and conditions get: the state of one running script. */
export interface TestScript {
  /** The script's file name without its extension. */
  readonly name: string;
  /** The script's path, as failures name it. */
  readonly file: string;
  /** `$WORK`. */
  readonly workDir: string;
  /** The script's current directory. */
  readonly cwd: string;
  /** Aborts when the script times out, is interrupted or has ended. */
  readonly signal: AbortSignal;
  /** What a command writes here becomes the script's stdout when the command ends. */
  readonly stdout: Output;
  /** What a command writes here becomes the script's stderr when the command ends. */
  readonly stderr: Output;
  /** The input that the next program will get. A command that consumes it sets it to `''`. */
  get stdin(): Buffer;
  set stdin(data: string | Uint8Array);

  /** A variable's value; empty if it is not set. */
  getenv(name: string): string;
  /** Sets a variable for later lines and programs. */
  setenv(name: string, value: string): void;
  /** Removes a variable. */
  unsetenv(name: string): void;
  /** A copy of all variables. */
  environ(): Record<string, string>;
  /** Replaces `$NAME`, `${NAME}` and `${NAME@R}` as a script's line would. */
  expand(text: string): string;

  /** Resolves a path against the script's current directory. */
  mkAbs(file: string): string;
  /** Changes the script's current directory. */
  chdir(dir: string): void;
  /** Reads a file, or `stdout`, `stderr` or `ttyout`, as UTF-8 text. */
  readFile(file: string): string;
  /** Reads a file, or `stdout`, `stderr` or `ttyout`, as bytes. */
  readBytes(file: string): Buffer;

  /** Runs a program and sets stdout and stderr. Rejects with an `ExecError` if it fails. */
  exec(program: string, ...args: string[]): Promise<void>;
  /** Runs a program and returns its stdout, leaving the script's streams and log alone. */
  output(program: string, ...args: string[]): Promise<string>;
  /** Runs script lines as a part of the current one. Rejects at the first that fails. */
  run(lines: string): Promise<void>;
  /** Starts a background job. `wait` holds it to the current line's `!` or `?`. */
  start(program: string, args?: readonly string[], options?: StartOptions): Promise<BackgroundCmd>;
  /** The jobs that have not been waited for, oldest first. */
  backgroundCmds(): BackgroundCmd[];

  /** Runs `action` when the script ends, last first, after a failure too. */
  defer(action: () => unknown): void;
  /** What `setup` put in `env.values`. */
  value<T = unknown>(key: unknown): T;
  /** Adds a line to the log. Several arguments are formatted as by `console.log`. */
  log(...parts: unknown[]): void;
  /** Adds a unified diff to the log, as `cmp` does. */
  logDiff(actualName: string, actual: Data, expectedName: string, expected: Data): void;
  /**
   * Lets an update cover a command that compares `got` with `want`. Call it with the content that
   * `want` should have, also when it has that already. True means that the line should pass: the
   * run is an update, and `want` is a section of the script, or can be added for a stream. With
   * `expands`, the command expands variables in `want`, so they may stand for `$WORK` and secrets.
   */
  updateGolden(got: string, want: string, content: Data, options?: { expands?: boolean }): boolean;
  /** Fails the current line. `?` does not forgive a message that starts `usage:` or `unsupported:`. */
  fatal(...parts: unknown[]): never;
  /** Ends the script as skipped. */
  skip(reason?: string): never;

  /** Whether a pattern matches, as in `grep`. A bad pattern is a usage error. */
  matches(pattern: string, data: Data): boolean;
  /** Reads a duration such as `1m30s` as milliseconds. A bad one is a usage error. */
  parseDuration(text: string): number;
  /** Resolves Go's string escapes, such as `\n` and `\x1b`. A bad one is a usage error. */
  unescape(text: string): Buffer;
}

/** Text, which is taken as UTF-8, or bytes. */
export type Data = string | Uint8Array;

/** A stream of the script to which a command writes. */
export interface Output {
  write(data: Data): void;
}

export interface StartOptions {
  /** The name by which `wait`, `kill` and `waitmatch` find the job. */
  readonly name?: string;
  /** Puts all three streams on a pseudo-terminal, whose output counts as stdout. `true` is 80 by 24. */
  readonly terminal?: boolean | { readonly columns: number; readonly rows: number };
}

/** A background job. */
export interface BackgroundCmd {
  /** Empty for a job with no name. */
  readonly name: string;
  readonly pid: number;
  /** Sends a signal, `SIGKILL` by default. False if the job had already ended. */
  kill(signal?: NodeJS.Signals): boolean;
  /** Types on the job's terminal, or writes to the pipe of `pipe-start`. Throws if it has neither, or has ended. */
  write(data: Data): void;
  /** Types Ctrl-D on the job's terminal each time that it has read all else, or closes its pipe. */
  endInput(): void;
  /** Does what `wait name` does. */
  wait(): Promise<void>;
}

/** How `ts.exec` and `ts.output` report a program that failed. */
export interface ExecError extends Error {
  /** Null if the program was ended by a signal or could not be started. */
  readonly exitCode: number | null;
  readonly signal: NodeJS.Signals | null;
}

/** What `setup` gets. The archive's files are already in `workDir`. */
export interface Env {
  /** The script's file name without its extension. */
  readonly name: string;
  /** `$WORK`. */
  readonly workDir: string;
  /** The directory in which the script starts; at first `workDir`. */
  cd: string;
  /** The script's variables. */
  readonly vars: Map<string, string>;
  /** Anything that commands should find with `ts.value`. */
  readonly values: Map<unknown, unknown>;
  /** A variable's value; empty if it is not set. */
  getenv(name: string): string;
  /** Sets a variable for the script. */
  setenv(name: string, value: string): void;
  /** Runs script lines before the script's first. Rejects at the first that fails. */
  run(lines: string): Promise<void>;
  /** Runs `action` when the script ends, last first, after a failure too. */
  defer(action: () => unknown): void;
  /** Ends the script as skipped. */
  skip(reason?: string): never;
}

/** A command. `neg` is true after `!`. It fails the line by throwing, and may be async. */
export type CommandFunction<Script = TestScript> = (
  ts: Script,
  neg: boolean,
  args: string[],
) => unknown;

/** A command with the text that `help` shows. */
export interface Command<Script = TestScript> {
  /** Its arguments, such as `file...`. */
  readonly usage?: string;
  /** What it does, in a sentence. */
  readonly summary?: string;
  readonly run: CommandFunction<Script>;
}

/** A condition. For `[name:suffix]` it gets the suffix, and otherwise `''`. */
export type ConditionFunction = (ts: TestScript, suffix: string) => boolean | Promise<boolean>;

/** A condition with the text that `help` shows. */
export interface Condition {
  /** Its suffix, such as `VERSION`, if it takes one. */
  readonly usage?: string;
  /** When it holds, in a sentence. */
  readonly summary?: string;
  readonly run: ConditionFunction;
}

export interface Failure {
  /** The line in the script's file; 0 for a failure before the first line. */
  readonly line: number;
  readonly message: string;
}

/** What became of one script. */
export interface ScriptResult {
  readonly name: string;
  readonly file: string;
  readonly status: 'pass' | 'fail' | 'skip';
  /** The log that Go's testscript would print. */
  readonly log: string;
  readonly failures: Failure[];
  /** Doubts about a script, which fail it only under `strict`. */
  readonly warnings: string[];
  /** Likely causes of the failures, and what an update added. */
  readonly hints: string[];
  readonly durationMs: number;
  /** Whether the script's file was rewritten. */
  readonly updated: boolean;
  /** Present when the script passed only on a retry. */
  readonly flaky?: true;
  /** With `flaky`: the tries before the one that passed. */
  readonly failedTries?: { readonly log: string; readonly failures: Failure[] }[];
  readonly skipReason?: string;
  /** Present when the work directory was kept. */
  readonly workDir?: string;
}
