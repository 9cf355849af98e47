import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { installedPackage, tsconfigOf } from '../suite/project/packages';
import { errorCode, errorMessage } from '../util/errors';
import type { ImportModule } from '../util/load-module';

type Load = (file: string, importModule: ImportModule) => unknown;

// The hooks stay registered, since a project's commands may import more as they run.
const withTsx: Load = (file, importModule) => {
  const fromProject = createRequire(file);
  const tsconfig = tsconfigOf(file);
  const { env } = process;
  // tsx's CommonJS hooks take the tsconfig.json only from this variable.
  const setsVariable = tsconfig !== undefined && env.TSX_TSCONFIG_PATH === undefined;
  if (setsVariable) env.TSX_TSCONFIG_PATH = tsconfig;
  fromProject('tsx/cjs/api').register();
  return Promise.resolve(importModule(pathToFileURL(fromProject.resolve('tsx/esm')).href))
    .then(() => importModule(pathToFileURL(file).href))
    .finally(() => setsVariable && delete env.TSX_TSCONFIG_PATH);
};

const withJiti: Load = (file) => {
  const jiti = createRequire(file)('jiti');
  const options = { tsconfigPaths: tsconfigOf(file), interopDefault: false };
  // Version 1 is itself the function.
  return jiti.createJiti ? jiti.createJiti(file, options).import(file) : jiti(file)(file);
};

const withTsNode: Load = (file) => {
  const fromProject = createRequire(file);
  fromProject('ts-node').register({
    project: tsconfigOf(file),
    transpileOnly: true,
    compilerOptions: { module: 'commonjs', moduleResolution: 'node', verbatimModuleSyntax: false },
    moduleTypes: { '**': 'cjs' },
  });
  return fromProject(file);
};

/** The real folder of the Vite that a project has, by itself or for Vitest. */
function viteFor(file: string): string | undefined {
  const folder = path.dirname(file);
  return installedPackage('vite', installedPackage('vitest', folder) ?? folder);
}

interface Vite {
  loadConfigFromFile(...args: [object, string, string, 'silent']): Promise<{ config: unknown }>;
}

async function withVite(vite: string, file: string, importModule: ImportModule): Promise<unknown> {
  const entry = pathToFileURL(path.join(vite, 'dist/node/index.js')).href;
  const { loadConfigFromFile } = (await importModule(entry)) as Vite;
  const use = { command: 'serve', mode: 'test' };
  return (await loadConfigFromFile(use, file, path.dirname(file), 'silent')).config;
}

const LOADERS = new Map([
  ['tsx', withTsx],
  ['jiti', withJiti],
]);

/** What Node says of TypeScript that it cannot run, in whole or in part. */
const BEYOND_NODE = ['ERR_UNKNOWN_FILE_EXTENSION', 'ERR_UNSUPPORTED_TYPESCRIPT_SYNTAX'];
const ONLY_IN_MODULES = /token 'export'|import statement outside/;

/** The project's own loader is preferred: it handles all of TypeScript, on every version of Node. */
export async function loadTypeScript(file: string, importModule: ImportModule): Promise<unknown> {
  const has = (name: string): boolean =>
    process.versions.bun === undefined && installedPackage(name, path.dirname(file)) !== undefined;
  for (const [name, load] of LOADERS) if (has(name)) return load(file, importModule);
  if (has('ts-node') && !file.endsWith('.mts')) return withTsNode(file, importModule);
  const vite = process.versions.bun === undefined && viteFor(file);
  if (vite) return withVite(vite, file, importModule);
  try {
    return await importModule(pathToFileURL(file).href);
  } catch (error) {
    const code = errorCode(error) ?? '';
    if (error instanceof SyntaxError && ONLY_IN_MODULES.test(error.message)) {
      error.message += '; Node reads it as CommonJS here: name it .mts, or install tsx or jiti';
    }
    if (!BEYOND_NODE.includes(code)) throw error;
    const what =
      code === BEYOND_NODE[0] ? 'TypeScript' : `this TypeScript (${errorMessage(error)})`;
    throw new Error(
      `Node ${process.versions.node} cannot run ${what}, and the project has no loader; install tsx or jiti, or write the config as testscript.config.mjs`,
    );
  }
}
