// tryscript's config file. It is read in a process of its own, since it is an ES module and often
// TypeScript, which neither every Node nor every test runner can load in this one.
import path from 'node:path';
import { tryStat } from '../../../../util/files';
import { MatterEntry } from '../../page/yaml-entries';
import { PageFault } from '../../page-fault';

const NAMES = ['ts', 'js', 'mjs'].map((extension) => `tryscript.config.${extension}`);
const PATIENCE_MS = 60_000;

// The file may import tryscript after that has been uninstalled. Where Node cannot strip types
// the project's TypeScript does, and without that most such files are JavaScript anyway.
const HOOKS = `
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
export function resolve(name, context, next) {
  if (name !== 'tryscript') return next(name, context);
  return { url: 'data:text/javascript,export const defineConfig = (c) => c', shortCircuit: true };
}
export function load(url, context, next) {
  if (!/\\.m?ts$/.test(url)) return next(url, context);
  let source = readFileSync(new URL(url), 'utf8');
  if (process.features.typescript) return { format: 'module-typescript', source, shortCircuit: true };
  try {
    const compilerOptions = { module: 'esnext', target: 'esnext' };
    source = createRequire(url)('typescript').transpileModule(source, { compilerOptions }).outputText;
  } catch {}
  return { format: 'module', source, shortCircuit: true };
}`;

const READER = `
const [hooks, file] = process.argv.slice(1);
const { writeFileSync } = require('node:fs');
require('node:module').register('data:text/javascript,' + encodeURIComponent(hooks));
import(require('node:url').pathToFileURL(file))
  .then((loaded) => ({ config: { ...(loaded.default ?? loaded) } }), (error) => ({ error: String(error) }))
  .then((answer) => {
    writeFileSync(1, '\\0' + JSON.stringify(answer, (_, v) => (v instanceof RegExp ? v.source : v)));
    process.exit();
  });`;

function withMaps(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withMaps);
  if (typeof value !== 'object' || value === null) return value;
  return new Map(Object.entries(value).map(([key, item]) => [key, withMaps(item)]));
}

function readConfig(dir: string): MatterEntry[] | PageFault {
  const name = NAMES.find((candidate) => tryStat(path.join(dir, candidate)));
  if (name === undefined) return [];
  const { spawnSync } = require('node:child_process') as typeof import('node:child_process');
  const args = ['--no-warnings', '-e', READER, HOOKS, path.join(dir, name)];
  const ran = spawnSync(process.execPath, args, {
    cwd: dir,
    encoding: 'utf8',
    timeout: PATIENCE_MS,
  });
  const [, answer] = /\0([^\0]*)$/.exec(ran.stdout ?? '') ?? [];
  const { config, error }: { config?: object; error?: string } = JSON.parse(answer ?? '{}');
  if (!config) {
    const reason = error ?? ran.error?.message ?? (ran.stderr.trim() || 'it ended the process');
    return new PageFault(0, `cannot load ${name}: ${reason}`);
  }
  return Object.entries(config).map(
    ([key, value]) => new MatterEntry(key, 0, withMaps(value), `${name}:`),
  );
}

/** Reads the file in `dir` when first asked. */
export function configReader(dir: string): () => MatterEntry[] {
  let config: MatterEntry[] | PageFault | undefined;
  return () => {
    config ??= readConfig(dir);
    if (config instanceof PageFault) throw config;
    return config;
  };
}
