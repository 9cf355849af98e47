// Programs run in `$WORK`, from where neither Node nor a loader would find the project.

import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { readHeader } from '../../core/process/executable';
import { LOADER_OPTION, type Program, typeScriptOptions } from '../../core/process/programs';
import { tryStat } from '../../util/files';
import { toPath } from '../paths';
import { UsageError } from '../validate';
import { installedPackage, tsconfigOf } from './packages';
import { yarnOptions } from './yarn';

const RESOLVE_MS = 60_000;
const PRINT_RESOLVED = 'process.stdout.write(import.meta.resolve(process.argv[1]))';

/** By package, what `--import` takes to make Node read TypeScript. */
const IMPORTS = new Map([
  ['tsx', 'tsx'],
  ['jiti', 'jiti/register'],
]);

/** The variables that show each loader a tsconfig.json. */
const TSCONFIG_VARIABLES: readonly [RegExp, (tsconfig: string) => Record<string, string>][] = [
  [/(?:^|\/)tsx(?:\/|$)/, (file) => ({ TSX_TSCONFIG_PATH: file })],
  [/(?:^|\/)jiti\//, (file) => ({ JITI_TSCONFIG_PATHS: file, JITI_JSX: '1' })],
  [/(?:^|\/)(?:ts-node|tsconfig-paths)\//, (file) => ({ TS_NODE_PROJECT: file })],
];

function resolveRequire(name: string, folder: string): string | undefined {
  try {
    return createRequire(path.join(folder, 'package.json')).resolve(name);
  } catch {
    return undefined;
  }
}

/** CommonJS has no way to resolve as an import does, so a new Node is asked. */
function resolveImport(name: string, folder: string, conditions: string[]): string | undefined {
  if (name.startsWith('.') || path.isAbsolute(name)) return undefined;
  const args = [
    ...yarnOptions(),
    ...conditions,
    '--input-type=module',
    '--eval',
    PRINT_RESOLVED,
    '--',
    name,
  ];
  const env = { ...process.env, NODE_OPTIONS: undefined, NODE_V8_COVERAGE: '' };
  const options = { cwd: folder, env, encoding: 'utf8', timeout: RESOLVE_MS } as const;
  const { stdout } = spawnSync(process.execPath, args, options);
  const file = stdout?.startsWith('file:') ? toPath(stdout) : undefined;
  return file && tryStat(file)?.isFile() ? file : undefined;
}

/** Makes each module that the options load absolute. */
function anchored({ name, nodeOptions }: Program, folders: readonly string[]): string[] {
  const words = nodeOptions.flatMap((word) =>
    LOADER_OPTION.test(word) ? word.split(/=(.*)/s, 2) : [word],
  );
  const isCondition = (word = ''): boolean => word === '-C' || word === '--conditions';
  const conditions = words.filter(
    (word, i) => word.startsWith('--conditions=') || isCondition(word) || isCondition(words[i - 1]),
  );
  return words.map((word, index) => {
    const option = words[index - 1] ?? '';
    if (!LOADER_OPTION.test(option) || /^(?:node|data|file):/.test(word)) return word;
    const requires = option === '-r' || option === '--require';
    for (const folder of folders) {
      const imported = requires ? undefined : resolveImport(word, folder, conditions);
      const file = imported ?? resolveRequire(word, folder);
      if (file !== undefined) return requires ? file : pathToFileURL(file).href;
    }
    throw new UsageError(
      `param "programs.${name}.nodeOptions": Cannot find module '${word}' from ${folders.join(' or ')}`,
    );
  });
}

/** The options for a loader that a TypeScript file's project has: the one in its `#!`, if any. */
function projectLoader(file: string): string[] | undefined {
  const named = shebangLoader(file);
  const name = [...(named ? [named] : []), ...IMPORTS.keys()].find((it) =>
    installedPackage(it, path.dirname(file)),
  );
  return name === undefined ? undefined : ['--import', IMPORTS.get(name) ?? name];
}

function shebangLoader(file: string): string | undefined {
  return /^#![^\n]*[ /=](tsx|jiti)\b/.exec(readHeader(file)?.toString('latin1') ?? '')?.[1];
}

/** Whether the file's tsconfig.json itself has a setting. */
function sets(file: string, setting: string): boolean {
  const tsconfig = tsconfigOf(file);
  const text = tsconfig === undefined ? '' : fs.readFileSync(tsconfig, 'utf8');
  return new RegExp(`(?<!//\\s*)"${setting}"\\s*:`).test(text);
}

/** What a TypeScript file needs that has no loader named. */
function optionsFor(file: string): string[] {
  const isJsx = /x$/i.test(file);
  // Bun takes the JSX settings from its directory.
  if (process.versions.bun !== undefined) {
    const tsconfig = (isJsx || sets(file, 'jsx')) && tsconfigOf(file);
    return tsconfig ? [`--tsconfig-override=${tsconfig}`] : [];
  }
  // Node only strips types: it knows no JSX, and reads no tsconfig.json.
  const isBeyondNode =
    !typeScriptOptions(process.versions) || isJsx || shebangLoader(file) || sets(file, 'paths');
  return (isBeyondNode && projectLoader(file)) || [];
}

/** Gives a program the loader that it needs, and the loader the program's tsconfig.json. */
export function withLoaders(given: Program, folders: readonly string[]): Program {
  const hasLoader = given.nodeOptions.some((option) => LOADER_OPTION.test(option));
  const needsOne = !hasLoader && /\.[cm]?tsx?$/i.test(given.path);
  const added = needsOne ? optionsFor(given.path) : [];
  const program = { ...given, nodeOptions: [...added, ...given.nodeOptions] };
  const own = path.dirname(program.path);
  const nodeOptions = anchored(program, [...new Set(needsOne ? [own] : [...folders, own])]);
  const tsconfig = tsconfigOf(program.path);
  const variables = TSCONFIG_VARIABLES.flatMap(([loader, variablesFor]) =>
    tsconfig && program.nodeOptions.some((word) => loader.test(word.replace('=', '/')))
      ? Object.entries(variablesFor(tsconfig))
      : [],
  );
  const loaderEnv = variables.length > 0 && { loaderEnv: Object.fromEntries(variables) };
  return { ...program, nodeOptions, ...loaderEnv };
}
