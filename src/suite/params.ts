import type {
  Command,
  CommandFunction,
  Condition,
  ConditionFunction,
  Env,
  TestScript,
} from '../core/api';

/** A path, relative to `root`, or a `file:` URL. */
export type PathLike = string | URL;

/** A program under test, with options. */
export interface ProgramOptions {
  /** JavaScript and TypeScript files run under this Node, other files directly. */
  readonly path: PathLike;
  /** Options for Node, such as `['--import', 'tsx']`. */
  readonly nodeOptions?: readonly string[] | string;
  /**
   * Calls go to a waiting process instead of a new one, which is far faster. With `'reload'` the
   * program runs unchanged, and its modules are evaluated anew for every call. With `true` it
   * exports `main(args)`, and its modules' state lives on from one call to the next.
   */
  readonly warm?: boolean | 'reload';
}

/** The test runners that can host scripts. */
export type HostName = 'jest' | 'node' | 'node:test' | 'vitest' | 'mocha' | 'bun';

/** What `run` and `runScripts` take, and what a config file exports. */
export interface Params {
  /** The folder at which relative paths start. Default: the process's, or else the test file's package. */
  readonly root?: PathLike;
  /** The folder of `.txtar` and `.txt` scripts; not recursive. Default `testdata`. */
  readonly dir?: PathLike;
  /** Scripts and Markdown files, as paths or globs, in place of `dir`. `!glob` excludes. */
  readonly files?: readonly PathLike[] | PathLike;
  /** Called for each script once its files are in `$WORK`. May be async. */
  readonly setup?: (env: Env) => unknown;
  /** The project's own commands. They may replace our additions, but none of Go's commands. */
  readonly cmds?: Readonly<Record<string, CommandFunction | Command>>;
  /** Asked about any condition that is neither Go's nor in `conditions`; `undefined` means unknown. */
  readonly condition?: (
    name: string,
    ts: TestScript,
  ) => boolean | undefined | Promise<boolean | undefined>;
  /** The project's own conditions. `[name:suffix]` passes the suffix. */
  readonly conditions?: Readonly<Record<string, ConditionFunction | Condition>>;
  /** The programs under test, put on each script's `PATH`. Default: the nearest package's `bin`. */
  readonly programs?: Readonly<Record<string, PathLike | ProgramOptions>>;
  /** Variables for each script. One whose value is `undefined` is left out. */
  readonly env?: Readonly<Record<string, string | undefined>>;
  /** RE2 patterns by name, for `[NAME]` in expected output. A page's front matter adds to them. */
  readonly patterns?: Readonly<Record<string, string>>;
  /** A folder that is copied into each `$WORK`, before the script's own files. */
  readonly fixtures?: PathLike;
  /** Rewrites the golden files that differ. Also `TESTSCRIPT_UPDATE=1` and the runner's own flag. */
  readonly updateScripts?: boolean;
  /** `false` leaves out the second run that confirms an update. Also `TESTSCRIPT_CONFIRM=0`. */
  readonly confirmUpdates?: boolean;
  /** Fills in a page's `[??]` and `???` from a passing run; with `'all'`, every wildcard. */
  readonly expand?: boolean | 'all';
  /** Leaves out what scripts defer. Their processes still end. Also `TESTSCRIPT_SKIP_DEFER=1`. */
  readonly skipDefer?: boolean;
  /** Keeps the work directories. Also `TESTSCRIPT_WORK=1`. */
  readonly testWork?: boolean;
  /** The folder in which work directories are made, and kept. */
  readonly workdirRoot?: PathLike;
  /** A program must be run as `exec name`, not as `name`. */
  readonly requireExplicitExec?: boolean;
  /** An archive may not hold two files of one name. */
  readonly requireUniqueNames?: boolean;
  /** An archive's file names must be in byte order. */
  readonly requireSortedNames?: boolean;
  /** A script goes on after a failing line, and fails at its end. */
  readonly continueOnError?: boolean;
  /** Keeps the phases that pass in the log, and shows every log. Also `TESTSCRIPT_VERBOSE=1`. */
  readonly verbose?: boolean;
  /** Makes `[short]` true and `[net]` false. Also `TESTSCRIPT_SHORT=1`. */
  readonly short?: boolean;
  /** Warnings fail their script. */
  readonly strict?: boolean;
  /** `warm: 'reload'` for every Node program that does not say otherwise. Also `TESTSCRIPT_WARM=1`. */
  readonly warm?: boolean;
  /** Every call of a warm program gets a new process. Also `TESTSCRIPT_COLD=1`. */
  readonly cold?: boolean;
  /** Milliseconds for each script, `setup` included. Default 120,000; 0 means no limit. */
  readonly timeout?: number;
  /** The time, as a `Date` or in epoch milliseconds, by which scripts have timed out and cleaned up. */
  readonly deadline?: Date | number;
  /** Aborting it fails the scripts that have not finished, and cleans up after them. */
  readonly signal?: AbortSignal;
  /** Bytes that a command may write to one stream before it is killed. Default 256 MiB. */
  readonly maxOutput?: number;
  /** Names of variables whose values never reach a log, a report or a golden file. */
  readonly redact?: readonly string[];
  /** How many scripts run at once. Default: the number of processors. */
  readonly concurrency?: number;
  /** Globs of scripts that run alone. Default: names that end in `_serial`. */
  readonly serial?: readonly string[] | string;
  /** Runs one part of the suite, such as `'2/5'`. Also `TESTSCRIPT_SHARD`. */
  readonly shard?: string;
  /** How often a failing script is tried again. A pass on a retry is reported as flaky. */
  readonly retries?: number;
  /** Runs each script's programs in a container of this image; `'build'` for its `Dockerfile`. */
  readonly container?: string;
  /** Reads every file as a test written for this other tool. */
  readonly dialect?: 'slightish' | 'tryscript' | 'mdspec';
  /** The title of the group of tests. Default: the folder's path. */
  readonly name?: string;
  /** The test runner to register with, in place of the detected one. */
  readonly host?: HostName;
}
