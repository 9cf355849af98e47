import { patternCache } from '../core/language/pattern';
import type { Program } from '../core/process/programs';
import type { Settings } from '../core/script';
import { Blame } from '../core/steps/blame';
import { planDeadline } from '../core/steps/time-limit';
import { mismatchAction } from '../features/update';
import { buildRegistry } from './build-registry';
import type { Params } from './params';
import { toAbsolutePath } from './paths';
import { withYarnLoader } from './project/yarn';
import { UsageError } from './validate';

const DEFAULT_TIMEOUT_MS = 120_000;
const DEFAULT_MAX_OUTPUT = 256 * 2 ** 20;

export function toSettings(params: Params, programs: readonly Program[]): Settings {
  const { timeout = DEFAULT_TIMEOUT_MS, deadline = Number.POSITIVE_INFINITY, fixtures } = params;
  const { updateScripts = false, expand = false } = params;
  const env = Object.entries(params.env ?? {});
  return {
    registry: buildRegistry(params, programs),
    onMismatch: mismatchAction({ updateScripts, expand }),
    compilePattern: patternCache(),
    blame: new Blame(),
    setup: params.setup,
    env: withYarnLoader(
      new Map(env.filter((entry): entry is [string, string] => entry[1] !== undefined)),
    ),
    patterns: new Map(Object.entries(params.patterns ?? {})),
    container: params.container,
    fixtures: fixtures === undefined ? undefined : toAbsolutePath(fixtures),
    redact: params.redact ?? [],
    timeout: timeout || Number.POSITIVE_INFINITY,
    deadline: planDeadline(Number(deadline) - Date.now()),
    maxOutput: params.maxOutput ?? DEFAULT_MAX_OUTPUT,
    updateScripts,
    expand,
    skipDefer: params.skipDefer ?? false,
    testWork: params.workdirRoot !== undefined || (params.testWork ?? false),
    requireUniqueNames: params.requireUniqueNames ?? false,
    requireSortedNames: params.requireSortedNames ?? false,
    continueOnError: params.continueOnError ?? false,
    verbose: params.verbose ?? false,
    short: params.short ?? false,
    strict: params.strict ?? false,
  };
}

export const withoutUpdates = (settings: Settings): Settings => ({
  ...settings,
  updateScripts: false,
  onMismatch: mismatchAction({ updateScripts: false, expand: settings.expand }),
});

const SWITCHES = {
  updateScripts: 'TESTSCRIPT_UPDATE',
  confirmUpdates: 'TESTSCRIPT_CONFIRM',
  verbose: 'TESTSCRIPT_VERBOSE',
  testWork: 'TESTSCRIPT_WORK',
  short: 'TESTSCRIPT_SHORT',
  skipDefer: 'TESTSCRIPT_SKIP_DEFER',
  warm: 'TESTSCRIPT_WARM',
  cold: 'TESTSCRIPT_COLD',
} as const;

/** Fills in what the `TESTSCRIPT_*` variables set and the params leave open. */
export function withEnvironment(params: Params, env = process.env): Params {
  const filled: { -readonly [K in keyof Params]: Params[K] } = { ...params };
  for (const param of Object.keys(SWITCHES) as (keyof typeof SWITCHES)[]) {
    filled[param] ??= readSwitch(SWITCHES[param], env);
  }
  filled.shard ??= env.TESTSCRIPT_SHARD || undefined;
  return filled;
}

function readSwitch(name: string, env: NodeJS.ProcessEnv): boolean | undefined {
  const value = env[name];
  if (!value) return undefined;
  if (/^(?:1|true|yes|on)$/i.test(value)) return true;
  if (/^(?:0|false|no|off)$/i.test(value)) return false;
  throw new UsageError(`${name} must be 1 or 0, got "${value}"`);
}
