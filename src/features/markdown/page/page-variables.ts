// The environment that a page gives its commands.
import path from 'node:path';
import { expand } from '../../../core/language/lexer';
import type { Script } from '../../../core/script';
import { variableKey } from '../../../core/state/variables';
import { tryStat } from '../../../util/files';
import { hostVariable } from '../../../util/host';
import { nearestWith } from '../../../util/paths';
import type { OtherTool } from '../dialects/dialect';
import type { FrontMatter } from './front-matter';

export interface PageVariables extends Pick<FrontMatter, 'env' | 'path'> {
  /** The page's folder. */
  readonly root: string;
  readonly defaults: Readonly<Record<string, string | undefined>>;
  readonly tool: OtherTool | undefined;
}

/** The script needs its own values of the first three. The last would silence a nested node:test. */
const NOT_INHERITED = ['PATH', 'WORK', 'NODE_V8_COVERAGE', 'NODE_TEST_CONTEXT'];

function inherit({ variables, settings }: Script): void {
  const kept = new Set([...NOT_INHERITED, ...settings.env.keys()].map((name) => variableKey(name)));
  for (const [name] of variables.entries())
    if (!kept.has(variableKey(name))) variables.delete(name);
  for (const [name, value = ''] of Object.entries(process.env)) {
    if (!kept.has(variableKey(name))) variables.set(name, value);
  }
}

/** Returns the folders that it has put on PATH. */
export function setVariables(script: Script, page: PageVariables): string[] {
  const { variables, settings } = script;
  const { tool } = page;
  // A container has a home and a temporary folder of its own.
  if (tool && settings.container === undefined) inherit(script);
  for (const [name, value] of Object.entries(page.defaults)) {
    if (value !== undefined && !settings.env.has(name)) variables.set(name, value);
  }
  const lookup = (name: string): string => variables.get(name) ?? hostVariable(name) ?? '';
  if (!tool) for (const [name, value] of page.env) variables.set(name, expand(value, lookup));
  // An entry that expands to nothing puts the page's own folder on PATH, as it does in tryscript.
  const entries = page.path.map((dir) => expand(dir, lookup)).filter((dir) => tool || dir);
  if (tool) {
    for (const [name, value] of [...page.env, ...Object.entries(tool.fixed ?? {})]) {
      variables.set(name, value);
    }
  }
  if (entries.length === 0) return [];
  const dirs = entries.map((dir) => path.resolve(page.root, dir));
  variables.set('PATH', [...dirs, variables.getenv('PATH')].filter(Boolean).join(path.delimiter));
  return dirs;
}

/** The variables by which a page written for tryscript finds its project. */
export function projectVariables(pageDir: string): Record<string, string | undefined> {
  const packageRoot = nearestWith('package.json', pageDir);
  const gitRoot = nearestWith('.git', pageDir);
  const bin = packageRoot && path.join(packageRoot, 'node_modules', '.bin');
  return {
    TRYSCRIPT_TEST_DIR: pageDir,
    TRYSCRIPT_PACKAGE_ROOT: packageRoot,
    TRYSCRIPT_GIT_ROOT: gitRoot,
    TRYSCRIPT_PROJECT_ROOT:
      (gitRoot ?? '').length > (packageRoot ?? '').length ? gitRoot : packageRoot,
    TRYSCRIPT_PACKAGE_BIN: bin && tryStat(bin) ? bin : undefined,
  };
}
