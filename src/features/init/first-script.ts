// Runs programs with --help in a script's sandbox, so that what is recorded is what a script sees.

import os from 'node:os';
import path from 'node:path';
import type { CommandFunction, ExecError, ScriptResult } from '../../core/api';
import { type Program, programFault } from '../../core/process/programs';
import { TxtarScenario } from '../../core/scenario';
import { unsavedSource } from '../../core/source-file';
import type { Params } from '../../suite/params';
import { Suite } from '../../suite/suite';
import { UsageError } from '../../suite/validate';
import { errorMessage } from '../../util/errors';
import { tryStat } from '../../util/files';
import { type Help, helpScript, type Recording } from './help-script';

/** Runs a script that is saved nowhere. */
type TryScript = (script: string, cmds?: Params['cmds']) => Promise<ScriptResult>;

const PATIENCE_MS = 20_000;
const STACK_TRACE = /^\s+at .+:\d+:\d+\)?$|^Traceback \(most recent call last\)/m;
const CANNOT_START = [126, 127];

function scriptRunner(params: Params, fallbacks: readonly string[]): TryScript {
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
async function recordHelp(program: string, tryScript: TryScript): Promise<Help> {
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

export interface FirstScript {
  readonly text: string;
  /** Why each program that it lacks was left out. */
  readonly leftOut: readonly string[];
}

async function record(program: Program, tryScript: TryScript): Promise<Recording | string> {
  const fault = programFault(program);
  if (fault) return tryStat(program.path) ? fault : `${fault}; build it first`;
  try {
    const once = (): ReturnType<typeof recordHelp> => recordHelp(program.name, tryScript);
    return { program: program.name, runs: [await once(), await once()] };
  } catch (error) {
    return `cannot record "${program.name} --help": ${errorMessage(error)}`;
  }
}

/** A script about the programs' help, which has been seen to pass. */
export async function firstScript(
  programs: readonly Program[],
  root: string,
  params: Params,
): Promise<FirstScript> {
  const tryScript = scriptRunner(params, [root]);
  const tried: (Recording | string)[] = [];
  for (const program of programs) tried.push(await record(program, tryScript));
  const leftOut = tried.filter((it) => typeof it === 'string');
  const recordings = tried.filter((it) => typeof it !== 'string');
  if (recordings.length === 0) throw new UsageError(`nothing was written: ${leftOut.join('\n')}`);
  const folders = [root, path.resolve(process.execPath, '../..'), os.homedir()];
  const localPaths = [
    // A folder such as /usr is the same everywhere, and may be a part of any text.
    ...folders.filter((dir) => dir === root || dir.split(path.sep).length > 2),
    process.execPath,
    path.join(os.tmpdir(), 'testscript-'),
  ];
  let log = '';
  for (const exactly of [true, false]) {
    const text = helpScript(recordings, localPaths, exactly);
    const result = await tryScript(text);
    if (result.status === 'pass') return { text, leftOut };
    log = result.log;
  }
  throw new UsageError(`nothing was written: --help does not do the same each time:\n${log}`);
}
