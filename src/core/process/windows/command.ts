import path from 'node:path';
import { tryStat } from '../../../util/files';
import { hostVariable } from '../../../util/host';
import { findProgram, readHeader, type SearchContext } from '../executable';

/** What to give Node's `spawn`. */
export interface WindowsCommand {
  readonly file: string;
  readonly args: readonly string[];
  /** The arguments are quoted already. */
  readonly isVerbatim: boolean;
}

interface CrossSpawn {
  _parse(file: string, args: readonly string[], options: object): { args: string[] };
}

const isBatchFile = (file: string): boolean => /\.(?:bat|cmd)$/i.test(file);

/** The program, by its bare name, and the arguments that a file's `#!` line asks for. */
export function interpreterOf(file: string): string[] | undefined {
  const line = /^#![ \t]*(\S.*)/.exec(readHeader(file)?.toString() ?? '')?.[1];
  const words = line?.replace(/^\S*\/env[ \t]+(?:-S[ \t]*)?/, '').trim();
  return words?.replace(/^\S*\//, '').split(/[ \t]+/);
}

const refusal = (code: string): Error => Object.assign(new Error(code), { code });

/** Throws, as `spawn` would, for a file that is missing or that nothing here can run. */
export function windowsCommand(
  program: string,
  args: readonly string[],
  context: SearchContext,
): WindowsCommand {
  const written = path.resolve(context.cwd, program);
  const file = findProgram(written, context) ?? written;
  if (tryStat(file)?.isDirectory()) throw refusal('EACCES');
  const magic = readHeader(file)?.toString('latin1', 0, 2);
  // Windows itself will tell whether a file that cannot be read is missing or can be run.
  if (magic === undefined && !isBatchFile(file)) return direct(file, args);
  if (magic === undefined) throw refusal('ENOENT');
  if (magic === 'MZ' || isBatchFile(file)) return direct(file, args);
  // cmd would open any other file in its application, such as Notepad, and wait for that.
  const [name, ...options] = interpreterOf(file) ?? [];
  if (name === undefined) throw refusal('ENOEXEC');
  const interpreter = findProgram(name, context);
  if (interpreter !== undefined) return direct(interpreter, [...options, file, ...args]);
  throw new Error(`its #! line names ${name}, which is not in %PATH%`);
}

function direct(file: string, args: readonly string[]): WindowsCommand {
  if (!isBatchFile(file)) return { file, args, isVerbatim: false };
  // We want only cross-spawn's quoting for cmd. That is private, so package.json pins the version.
  // Its public spawn searches for the file again, by other rules, and if that search fails it
  // reports an exit with status 1 as ENOENT.
  const { _parse: parse }: CrossSpawn = require('cross-spawn');
  const shell = hostVariable('ComSpec') ?? 'cmd.exe';
  return { file: shell, args: parse(file, args, {}).args, isVerbatim: true };
}
