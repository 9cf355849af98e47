import { isNodeProgram, nodeOptionsFor, type Program } from '../core/process/programs';
import { RUNNER } from '../features/warm/exported-main';
import type { Params, ProgramOptions } from './params';
import { toAbsolutePath } from './paths';
import type { Located } from './project/locate';
import { binEntries, packageRoot } from './project/packages';
import { yarnOptions } from './project/yarn';

export function programsOf({ params, folders }: Located): Program[] {
  const warm = params.warm ? 'reload' : false;
  const programs = params.programs
    ? declaredPrograms(params.programs, warm)
    : packagePrograms(folders, warm);
  const loaded = programs.map((program) => {
    if (program.nodeOptions.length === 0 && !/\.[cm]?tsx?$/i.test(program.path)) return program;
    const { withLoaders } = require('./project/loaders') as typeof import('./project/loaders');
    return withLoaders(program, folders);
  });
  return loaded.map(underYarn);
}

/** A script's `NODE_OPTIONS` has Yarn's loader too, but the script may set that to something else. */
function underYarn(program: Program): Program {
  const loader = yarnOptions();
  const own = loader.length > 0 && isNodeProgram(program) && nodeOptionsFor(program);
  return own ? { ...program, nodeOptions: [...loader, ...own] } : program;
}

function declaredPrograms(
  programs: NonNullable<Params['programs']>,
  usualWarmth: Program['warm'],
): Program[] {
  return Object.entries(programs).map(([name, given]) => {
    const options = typeof given === 'object' && 'path' in given ? given : { path: given };
    const { nodeOptions = [], warm = usualWarmth } = options as ProgramOptions;
    const words = typeof nodeOptions === 'string' ? nodeOptions.trim().split(/\s+/) : nodeOptions;
    const runner = warm === true ? [RUNNER, 'once'] : undefined;
    return { name, path: toAbsolutePath(options.path), nodeOptions: words, runner, warm };
  });
}

/** The `bin` entries of the folders' packages. Of two with one name, the earlier wins. */
function packagePrograms(folders: readonly string[], warm: Program['warm']): Program[] {
  const programs = new Map<string, Program>();
  for (const root of new Set(folders.map(packageRoot))) {
    for (const [name, path] of root === undefined ? [] : binEntries(root)) {
      if (!programs.has(name)) programs.set(name, { name, path, nodeOptions: [], warm });
    }
  }
  return [...programs.values()];
}
