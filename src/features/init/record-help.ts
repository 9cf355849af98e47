// Runs programs with --help in a script's sandbox, so that what is recorded is what a script sees.
import type { CommandFunction, ExecError, ScriptResult } from '../../core/api';
import { unsavedSource } from '../../core/source-file';
import { TxtarScenario } from '../../core/txtar-scenario';
import type { Params } from '../../suite/params';
import { Suite } from '../../suite/suite';

export interface Help {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
  readonly workDir: string;
}

/** Runs a script that is saved nowhere. */
export type TryScript = (script: string, cmds?: Params['cmds']) => Promise<ScriptResult>;

const PATIENCE_MS = 20_000;
const STACK_TRACE = /^\s+at .+:\d+:\d+\)?$|^Traceback \(most recent call last\)/m;
const CANNOT_START = [126, 127];

export function scriptTrier(params: Params, fallbacks: readonly string[]): TryScript {
  return async (script, cmds) => {
    const open = (): TxtarScenario => new TxtarScenario(unsavedSource(Buffer.from(script)));
    const test = { name: 'help', file: 'help.txtar', absolutePath: 'help.txtar', open };
    const suite = new Suite(
      {
        ...params,
        ...{ updateScripts: false, strict: false, retries: 0, shard: '1/1' },
        timeout: params.timeout ?? PATIENCE_MS,
        cmds: { ...params.cmds, ...cmds },
      },
      { resendSignal: 'always', fallbacks, find: () => [test] },
    );
    return (await suite.run(test).finally(() => suite.close())).result;
  };
}

/** Throws if the program hangs, crashes or cannot start: none of that is worth a golden file. */
export async function recordHelp(program: string, tryScript: TryScript): Promise<Help> {
  let help: Help | undefined;
  const record: CommandFunction = async (ts) => {
    const status = await ts.exec(program, '--help').then(
      () => 0,
      (error: ExecError) => error.exitCode ?? Promise.reject(error),
    );
    const [stdout, stderr] = [ts.readFile('stdout'), ts.readFile('stderr')];
    if (status !== 0 && (STACK_TRACE.test(stderr) || CANNOT_START.includes(status))) {
      ts.fatal(`it crashed:\n${stderr.trim()}`);
    }
    help = { status, stdout, stderr, workDir: ts.workDir };
  };
  const { failures, skipReason } = await tryScript('record-help\n', { 'record-help': record });
  if (help && failures.length === 0) return help;
  throw new Error(failures[0]?.message ?? `the setup hook skipped it: ${skipReason}`);
}
