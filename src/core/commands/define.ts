import type { TestScript } from '../api';
import { Fault } from '../errors';
import type { Goldens, MismatchAction } from '../goldens';
import type { Pattern } from '../language/pattern';
import type { CommandFacts } from '../line';
import type { Foreground } from '../process/foreground';
import type { Jobs } from '../process/jobs';
import type { ScriptProcesses } from '../process/script-processes';
import type { CommandEntry, Origin } from '../registry';
import type { WorkFiles } from '../state/files';
import type { Streams } from '../state/streams';
import type { Transcript } from '../state/transcript';
import type { Variables } from '../state/variables';
import type { Steps } from '../steps/steps';

export const NO_LIMIT = Number.POSITIVE_INFINITY;

/** The parts of a script that Go's commands use beyond `ts`. */
export interface Internals {
  readonly settings: {
    readonly short: boolean;
    readonly onMismatch: MismatchAction;
    compilePattern(source: string): Pattern;
  };
  readonly steps: Pick<Steps, 'line' | 'stopped'>;
  readonly transcript: Pick<Transcript, 'line' | 'write'>;
  /** Unlike `ts.setenv`, Go's `env` takes any name. */
  readonly variables: Pick<Variables, 'set' | 'entries'>;
  readonly streams: Pick<Streams, 'named' | 'ttyin'>;
  /** Unlike `ts.readBytes`, these can wait for the other end of a named pipe. */
  readonly files: Pick<WorkFiles, 'load' | 'loadStreamOrFile' | 'store'>;
  readonly goldens: Goldens;
  readonly processes: Pick<ScriptProcesses, 'find'>;
  readonly foreground: Pick<Foreground, 'exec'>;
  readonly jobs: Jobs;
}

export interface Definition<Args, Context> extends CommandFacts {
  readonly name: string;
  readonly usage: string;
  readonly summary: string;
  /** The least and the most arguments. Absent where `parse` has flags to take off first. */
  readonly arity?: readonly [least: number, most: number];
  readonly negatable?: boolean;
  /** Go checks a few commands' arguments before their `!`. */
  readonly arityFirst?: boolean;
  parse?(args: string[], neg: boolean): Args;
  run(ts: TestScript, neg: boolean, args: Args, script: Context): unknown;
}

export function usageError(name: string, usage: string): Fault {
  return new Fault(`usage: ${name} ${usage}`);
}

export function defineCommand<Args, Context>(
  origin: Origin,
  definition: Definition<Args, Context>,
): CommandEntry<Context> {
  const {
    name,
    usage,
    summary,
    arity = [0, NO_LIMIT],
    negatable,
    arityFirst,
    run,
    ...facts
  } = definition;
  const parse = (args: string[], neg: boolean): Args => {
    const fits = args.length >= arity[0] && args.length <= arity[1];
    if (neg && !negatable && (fits || !arityFirst)) throw new Fault(`unsupported: ! ${name}`);
    if (!fits) throw usageError(name, usage);
    return facts.parse ? facts.parse(args, neg) : (args as Args);
  };
  return {
    name,
    origin,
    kind: 'built-in',
    usage: negatable ? `[!] ${name} ${usage}` : usage,
    summary,
    facts: { ...facts, parse },
    run: (ts, neg, args, script) => run(ts, neg, parse(args, neg), script),
  };
}

/** One of Go's commands. Its messages are Go's. */
export const goCommand = <Args = string[]>(
  definition: Definition<Args, Internals>,
): CommandEntry<Internals> => defineCommand('go', definition);
