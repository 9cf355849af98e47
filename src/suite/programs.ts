import fs from 'node:fs';
import path from 'node:path';
import { LOADER_OPTION, type Program } from '../process/programs';
import { tryStat } from '../system/files';
import { errorMessage } from '../text/errors';
import type { Params, ProgramOptions } from './params';
import { toAbsolutePath } from './paths';
import { UsageError } from './validate';

export function declaredPrograms(
  programs: NonNullable<Params['programs']>,
  usualWarmth: Program['warm'],
): Program[] {
  return Object.entries(programs).map(([name, given]) => {
    const options = typeof given === 'object' && 'path' in given ? given : { path: given };
    const { nodeOptions = [], warm = usualWarmth } = options as ProgramOptions;
    const words = typeof nodeOptions === 'string' ? nodeOptions.trim().split(/\s+/) : nodeOptions;
    return { name, path: toAbsolutePath(options.path), nodeOptions: anchored(name, words), warm };
  });
}

/** Programs run in `$WORK`, from where Node would not find the project's loaders. */
function anchored(program: string, nodeOptions: readonly string[]): string[] {
  const words = nodeOptions.flatMap((word) =>
    LOADER_OPTION.test(word) ? word.split(/=(.*)/s, 2) : [word],
  );
  return words.map((word, index) => {
    const option = words[index - 1] ?? '';
    if (!LOADER_OPTION.test(option) || /^(?:node|data|file):/.test(word)) return word;
    const { createRequire } = require('node:module') as typeof import('node:module');
    const { pathToFileURL } = require('node:url') as typeof import('node:url');
    try {
      const file = createRequire(path.resolve('package.json')).resolve(word);
      return option === '-r' || option === '--require' ? file : pathToFileURL(file).href;
    } catch (error) {
      const cause = errorMessage(error).split('\n')[0];
      throw new UsageError(`param "programs.${program}.nodeOptions": ${cause}`);
    }
  });
}

/** The `bin` entries of the nearest package.json. */
export function packagePrograms(warm: Program['warm'], dir: string = process.cwd()): Program[] {
  const manifest = path.join(dir, 'package.json');
  if (!tryStat(manifest))
    return path.dirname(dir) === dir ? [] : packagePrograms(warm, path.dirname(dir));
  const { name, bin } = readManifest(manifest);
  const entries = typeof bin === 'string' ? [[name, bin]] : Object.entries(bin ?? {});
  return entries.flatMap(([command, file]) => {
    if (typeof command !== 'string' || typeof file !== 'string') return [];
    // As npm does, drop a scope or any other folder from the name.
    const program = { name: path.basename(command), path: path.resolve(dir, file) };
    return [{ ...program, nodeOptions: [], warm }];
  });
}

function readManifest(file: string): { name?: unknown; bin?: unknown } {
  try {
    return JSON.parse(fs.readFileSync(file, 'utf8').replace(/^\ufeff/, '')) ?? {};
  } catch (error) {
    throw new UsageError(`cannot read the programs to test from ${file}: ${errorMessage(error)}`);
  }
}
