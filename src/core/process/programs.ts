import { tryStat } from '../../util/files';
import { readHeader } from './executable';

/** A program under test, which scripts know by `name`. */
export interface Program {
  readonly name: string;
  readonly path: string;
  readonly nodeOptions: readonly string[];
  /** Variables that its loader needs. A script's own win. */
  readonly loaderEnv?: Readonly<Record<string, string>>;
  /** A script and its arguments, which Node runs with the shim's path and the program's. */
  readonly runner?: readonly string[];
  /** For the executor that makes warm calls. */
  readonly warm: boolean | 'reload';
}

export type CommandLine = readonly [file: string, ...args: string[]];

const isTypeScript = (file: string): boolean => /\.[cm]?tsx?$/i.test(file);

export function isNodeProgram({ runner, path: file }: Program): boolean {
  if (runner || /\.[cm]?jsx?$/i.test(file) || isTypeScript(file)) return true;
  return /^#! *\S*\/(?:env +)?node *\r?\n/.test(readHeader(file)?.toString('latin1') ?? '');
}

/** Options that make a version of Node read TypeScript; undefined if it cannot. */
export function typeScriptOptions(versions: { node: string; bun?: string }): string[] | undefined {
  const [major = 0, minor = 0] = versions.node.split('.').map(Number);
  const version = major * 100 + minor;
  if (versions.bun !== undefined || version >= 2403) return [];
  if (version < 2206) return undefined;
  return ['--experimental-strip-types', '--disable-warning=ExperimentalWarning'];
}

/** Why the program cannot run, if it cannot. Asked late, since a hook may still build it. */
export function programFault(program: Program): string | undefined {
  const subject = `program "${program.name}": ${program.path}`;
  const stats = tryStat(program.path);
  if (!stats) return `${subject} does not exist`;
  if (stats.isDirectory()) return `${subject} is a directory`;
  if (!isNodeProgram(program)) {
    if (program.nodeOptions.length > 0) return `${subject} has nodeOptions but is not JavaScript`;
    const executable = process.platform === 'win32' || (stats.mode & 0o111) !== 0;
    return executable ? undefined : `${subject} is not executable`;
  }
  if (nodeOptionsFor(program)) return undefined;
  return `${subject} is TypeScript, which Node ${process.versions.node} cannot run; give it a loader, as in nodeOptions: ['--import', 'tsx']`;
}

export function nodeOptionsFor(program: Program): readonly string[] | undefined {
  const hasLoader = program.nodeOptions.some((option) => LOADER_OPTION.test(option));
  if (hasLoader || !isTypeScript(program.path)) return program.nodeOptions;
  const needed = typeScriptOptions(process.versions);
  return needed && [...needed, ...program.nodeOptions];
}

/** Node options that name a module to load first. */
export const LOADER_OPTION = /^(?:-r|--require|--import|--loader|--experimental-loader)(?:=|$)/;

/** Holds `loaderEnv`, which so reaches the program however it is started. */
export const envFileOf = (shim: string): string => `${shim}.env`;

export function commandLine(program: Program, shim: string): CommandLine {
  if (!isNodeProgram(program)) return [program.path];
  const envFile = program.loaderEnv ? [`--env-file=${envFileOf(shim)}`] : [];
  const runner = program.runner ? [...program.runner, shim] : [];
  return [
    process.execPath,
    ...envFile,
    ...(nodeOptionsFor(program) ?? []),
    ...runner,
    program.path,
  ];
}
