// Commands and conditions as the registry holds them.

import type { Command, TestScript } from '../api';
import type { Pattern } from '../language/pattern';
import type { Foreground } from '../process/foreground';
import type { Jobs } from '../process/jobs';
import type { ScriptProcesses } from '../process/script-processes';
import type { WorkFiles } from '../state/files';
import type { Secrets } from '../state/secrets';
import type { Streams } from '../state/streams';
import type { Transcript } from '../state/transcript';
import type { Variables } from '../state/variables';
import type { Line } from '../steps/steps';

/** Go's own entries, those that we add, and a project's. */
export type Origin = 'go' | 'addition' | 'project';

/** All that built-ins may use beyond `ts`. A project's commands never see it. */
export interface Internals {
  readonly line: Readonly<Line>;
  readonly mode: {
    readonly short: boolean;
    readonly verbose: boolean;
  };
  /** For `[NAME]` in expected output. */
  readonly patterns: ReadonlyMap<string, string>;
  readonly secrets: Pick<Secrets, 'masks' | 'noteWrapped'>;
  readonly catalogue: Catalogue;
  readonly files: Pick<
    WorkFiles,
    'load' | 'loadStreamOrFile' | 'store' | 'mkAbs' | 'golden' | 'sections'
  >;
  readonly streams: Pick<Streams, 'named' | 'set' | 'show' | 'ttyin'>;
  /** Unlike `ts.setenv`, Go's `env` takes any name. */
  readonly variables: Pick<Variables, 'set' | 'get' | 'entries' | 'snapshot'>;
  readonly programs: Pick<ScriptProcesses, 'find' | 'checkOutput'>;
  readonly foreground: Pick<Foreground, 'exec' | 'lastEnd'>;
  readonly jobs: Omit<Jobs, 'endAll'>;
  readonly log: Pick<Transcript, 'line' | 'write' | 'clip'>;
  compilePattern(source: string): Pattern;
  /** Gives hints if the line fails. */
  hint(...texts: readonly string[]): void;
  warn(...messages: readonly string[]): void;
  /** Ends the script after this line, as passed. */
  stop(): void;
}

export interface CommandEntry extends Pick<Command, 'usage' | 'summary'> {
  readonly name: string;
  readonly origin: Origin;
  /** It runs the program of its name. */
  readonly isProgram?: boolean;
  /** It is one of testscript/commands. */
  readonly isReadyMade?: boolean;
  /** The function that a project gave, unless it is one of testscript/commands. */
  readonly code?: object;
  run(ts: TestScript, neg: boolean, args: string[], engine: Internals): unknown;
}

export interface ConditionEntry {
  /** How it is written, such as `exec:PROGRAM`. */
  readonly label: string;
  readonly summary: string;
  readonly origin: Origin;
  /** `run` refuses a bad argument before it looks at the script, so `-check` may call it. */
  readonly checksArgument?: boolean;
  /** The argument for `run` if this entry answers the condition, else undefined. */
  match(condition: string): string | undefined;
  run(ts: TestScript, argument: string, engine: Internals): unknown;
}

/** The commands and conditions that a script can use. Of two with one name, the later wins. */
export interface Catalogue {
  readonly commands: ReadonlyMap<string, CommandEntry>;
  readonly conditions: readonly ConditionEntry[];
}
