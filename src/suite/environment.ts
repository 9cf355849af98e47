import type { Params } from './params';
import { UsageError } from './validate';

const SWITCHES = {
  updateScripts: 'TESTSCRIPT_UPDATE',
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
