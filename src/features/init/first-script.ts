import os from 'node:os';
import path from 'node:path';
import { type Program, programFault } from '../../core/process/programs';
import { UsageError } from '../../suite/validate';
import { errorMessage } from '../../util/errors';
import { tryStat } from '../../util/files';
import { helpScript, type Recording } from './help-script';
import { recordHelp, type TryScript } from './record-help';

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
  tryScript: TryScript,
): Promise<FirstScript> {
  const tried: (Recording | string)[] = [];
  for (const program of programs) tried.push(await record(program, tryScript));
  const leftOut = tried.filter((it) => typeof it === 'string');
  const recordings = tried.filter((it) => typeof it !== 'string');
  if (recordings.length === 0) throw new UsageError(`nothing was written: ${leftOut.join('\n')}`);
  const localPaths = [root, process.execPath, path.join(os.tmpdir(), 'testscript-')];
  let log = '';
  for (const exactly of [true, false]) {
    const text = helpScript(recordings, localPaths, exactly);
    const result = await tryScript(text);
    if (result.status === 'pass') return { text, leftOut };
    log = result.log;
  }
  throw new UsageError(`nothing was written: --help does not do the same each time:\n${log}`);
}
