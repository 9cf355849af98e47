import type { Env } from '../core/api';
import type { Params } from '../suite/params';
import { parseDuration } from '../util/duration';
import { errorMessage } from '../util/errors';
import { hostVariable } from '../util/host';
import { type Flag, FlagError, isOn, type ParsedArgs } from './flags';

export const FLAGS = {
  u: { help: 'update the golden files that differ' },
  confirm: { help: 'with -u, run an updated script again to see what varies (default true)' },
  expand: {
    mode: 'all',
    help: 'fill in [??] and ???, or all wildcards, in pages and for cmpmatch',
  },
  check: { help: 'report the mistakes in scripts without running them' },
  init: { help: 'write a first script and a test file for this package' },
  watch: { help: 'run again when a script or the program changes' },
  v: { help: 'show the whole log of every script' },
  e: { value: 'NAME[=VALUE]', help: 'give scripts a variable; may repeat' },
  work: { help: 'keep the work directories, and print where they are' },
  debug: { help: "at the first failure, open a shell in the script's directory" },
  inspect: { help: 'make Node programs under test wait for a debugger' },
  'skip-defer': { help: 'leave out the commands that scripts defer' },
  cast: { value: 'DIR', help: 'record each script as DIR/NAME.cast, for asciinema' },
  continue: { help: 'go on after a failing line' },
  run: { value: 'REGEXP', help: 'run only the scripts whose names match' },
  list: { help: 'print the scripts instead of running them' },
  p: { value: 'N', help: 'run N scripts at once (default: one per processor)' },
  shard: { value: 'I/N', help: 'run part I of N' },
  timeout: { value: 'DURATION', help: 'the limit for each script (default 2m; 0 for none)' },
  retries: { value: 'N', help: 'try a failing script up to N more times' },
  repeat: { value: 'N', help: 'run each script N times, and fail if any run does' },
  failfast: { help: 'start no more scripts after a failure' },
  short: { help: 'make [short] true and [net] false' },
  strict: { help: 'fail scripts that have warnings' },
  warm: { help: 'run Node programs, unchanged, in waiting processes' },
  container: {
    value: 'IMAGE',
    help: 'run programs in a container of IMAGE, or of the script\'s Dockerfile for "build"',
  },
  cold: { help: 'start a new process for every call of a warm program' },
  dialect: { value: 'NAME', help: 'read the files as tests for tryscript, mdspec or slightish' },
  reporter: {
    value: 'NAME[:FILE]',
    help: 'pretty (default), dots, github, plain, tap, junit or json; may repeat',
  },
  config: { value: 'FILE', help: 'take params from FILE (default testscript.config.js)' },
  help: { help: 'show this text' },
  version: { help: 'show the version' },
} as const satisfies Record<string, Flag>;

export type FlagName = keyof typeof FLAGS;
export type Args = ParsedArgs<FlagName>;

/** The value last given for a flag, read by a function whose errors are then usage errors. */
export function flagValue<T>(args: Args, name: FlagName, read: (text: string) => T): T | undefined {
  const text = args.given.get(name)?.at(-1);
  try {
    return text === undefined ? undefined : read(text);
  } catch (error) {
    throw new FlagError(`invalid value "${text}" for flag -${name}: ${errorMessage(error)}`);
  }
}

export const wholeNumber = (least: number) => (text: string) => {
  if (/^\d+$/.test(text) && Number(text) >= least) return Number(text);
  throw new Error(`want a whole number from ${least} up`);
};

function timeLimit(text: string): number {
  if (text.startsWith('-')) throw new Error('it cannot be negative');
  return parseDuration(text);
}

/** The config's params, with those that flags set put over them. */
export function applyFlags(config: Params, args: Args): Params {
  const isDebugging = isOn(args, 'debug') || isOn(args, 'inspect');
  const concurrency = flagValue(args, 'p', wholeNumber(1));
  const fromFlags: Params = {
    updateScripts: isOn(args, 'u'),
    confirmUpdates: isOn(args, 'confirm'),
    verbose: isOn(args, 'v'),
    testWork: isOn(args, 'work'),
    continueOnError: isOn(args, 'continue'),
    short: isOn(args, 'short'),
    strict: isOn(args, 'strict'),
    warm: isOn(args, 'warm'),
    skipDefer: isOn(args, 'skip-defer'),
    expand: args.given.get('expand')?.at(-1) === 'all' ? 'all' : isOn(args, 'expand'),
    container: flagValue(args, 'container', String),
    cold: isOn(args, 'inspect') || isOn(args, 'cold'),
    concurrency: isDebugging ? 1 : concurrency,
    retries: flagValue(args, 'retries', wholeNumber(0)),
    timeout: flagValue(args, 'timeout', timeLimit),
    shard: flagValue(args, 'shard', String),
    dialect: flagValue(args, 'dialect', String) as Params['dialect'],
    setup: withVariables(config.setup, args.given.get('e')),
  };
  const set = Object.entries(fromFlags).filter(([, value]) => value !== undefined);
  return { ...config, ...Object.fromEntries(set) };
}

/** As in Go, `-e` overrides the setup hook, and a bad one fails each script. */
function withVariables(setup: Params['setup'], assignments: string[] | undefined): Params['setup'] {
  if (!assignments) return undefined;
  const assign = (env: Env): void => {
    for (const assignment of assignments) {
      const [name = '', value = hostVariable(name) ?? ''] = assignment.split(/=(.*)/s);
      if (name === '') throw new Error('invalid variable name ""');
      if (name === 'WORK') throw new Error('cannot override WORK variable');
      env.setenv(name, value);
    }
  };
  return async (env) => {
    // Before the hook too, which may want to read them.
    assign(env);
    await setup?.(env);
    assign(env);
  };
}
