// What a package's files tell of how it is tested.
import fs from 'node:fs';
import path from 'node:path';
import { listDir, walk } from '../../suite/glob';
import { withSlashes } from '../../suite/paths';
import { dependencyNames, readManifest } from '../../suite/project/packages';
import { tryStat } from '../../util/files';
import { ancestors, nearestWith } from '../../util/paths';

/** `other` is a runner that `run` cannot register with. */
export type TestRunner = 'vitest' | 'jest' | 'mocha' | 'bun' | 'node' | 'other';

export interface TestFile {
  /** From the package's root, with slashes. */
  readonly file: string;
  readonly text: string;
}

export interface Survey {
  readonly runner: TestRunner;
  readonly testScript: string;
  readonly isModule: boolean;
  readonly dependencies: readonly string[];
  /** Those nearest to the root first. */
  readonly tests: readonly TestFile[];
  /** A path at which the runner finds a test, if the package shows one. */
  readonly example: string | undefined;
  readonly packageManager: 'npm' | 'pnpm' | 'yarn' | 'bun';
}

const IN_SCRIPT: readonly [TestRunner, RegExp][] = [
  ['vitest', /\bvitest\b/],
  ['jest', /\bjest\b/],
  ['mocha', /(?:\b|_)mocha\b/],
  ['bun', /\bbun (?:-\S+ )*test\b/],
  ['node', /\b(?:node|tsx)\b[^&|;]* --test\b/],
  ['other', /\b(?:ava|tap|tape|uvu|jasmine)\b/],
];

const LOCK_FILES = [
  ['pnpm', 'pnpm-lock.yaml'],
  ['yarn', 'yarn.lock'],
  ['bun', 'bun.lock'],
  ['bun', 'bun.lockb'],
] as const;

const TEST_FILE = /\.(?:test|spec)\.[cm]?[jt]sx?$|^(?:test|__tests__)\/[^/]+\.[cm]?[jt]s$/;
const NOT_SOURCE = /^(?:\.|(?:node_modules|dist|build|out|coverage|testdata|_*fixtures_*)$)/;

const runnerIn = (command: string): TestRunner | undefined =>
  IN_SCRIPT.find(([, pattern]) => pattern.test(command))?.[0];

export const runsWith = (runner: TestRunner, command: string): boolean =>
  runnerIn(command) === runner;

function scriptsOf(root: string): Record<string, string> {
  return { ...(readManifest(root).scripts as Record<string, string> | undefined) };
}

/** A package's scripts count for more than its dependencies. */
function runnerOf(root: string): TestRunner | undefined {
  const { test = '', ...others } = scriptsOf(root);
  const parts = Object.entries(others).filter(([name]) => name.startsWith('test'));
  const dependencies = dependencyNames(readManifest(root));
  return (
    runnerIn(test) ??
    runnerIn(parts.map(([, command]) => command).join('; ')) ??
    (['vitest', 'jest', 'mocha'] as const).find((name) => dependencies.includes(name))
  );
}

function testFiles(root: string): TestFile[] {
  const enters = (folder: string): boolean =>
    !NOT_SOURCE.test(path.basename(folder)) && !tryStat(path.join(folder, 'package.json'));
  // One that is named as a test comes before what may be a helper.
  const rank = (file: string): number =>
    file.split('/').length + (/\.(?:test|spec)\./.test(file) ? 0 : 1000);
  return walk(root, enters)
    .map((file) => withSlashes(path.relative(root, file)))
    .filter((file) => TEST_FILE.test(file) && tryStat(path.join(root, file))?.isFile())
    .sort((a, b) => rank(a) - rank(b))
    .map((file) => ({ file, text: fs.readFileSync(path.join(root, file), 'utf8') }));
}

export function survey(root: string): Survey {
  const packages = ancestors(root).filter((dir) => tryStat(path.join(dir, 'package.json')));
  const [packageManager = 'npm'] = LOCK_FILES.find(([, file]) => nearestWith(file, root)) ?? [];
  const tests = testFiles(root);
  const testScript = scriptsOf(root).test ?? '';
  const imported = (['node', 'bun'] as const).find((name) =>
    tests.some(({ text }) => text.includes(`${name}:test`)),
  );
  const [own, ...above] = packages.map(runnerOf);
  return {
    runner: own ?? imported ?? above.find(Boolean) ?? (packageManager === 'bun' ? 'bun' : 'node'),
    testScript,
    example: tests[0]?.file ?? placeForTests(root, testScript),
    isModule: readManifest(root).type === 'module',
    dependencies: packages.flatMap((dir) => dependencyNames(readManifest(dir))),
    tests,
    packageManager,
  };
}

const RUNNER_CONFIG = /^(?:(?:jest|vitest|vite)\.config\.|\.mocharc)/;
const SETTING = /\b(?:testMatch|include|spec)["']?\s*:[\s[-]*["']?((?:\{[^}]*\}|[^\s"',])+)/;
const ROOTS = /\b(?:roots|rootDir)["']?\s*:[\s[]*["']([^"']+)/;
const GLOB_IN_COMMAND = /[^\s"']*\*[^\s"']*\.[^\s"']+/;

/** One of the paths that a glob matches. */
function instanceOf(glob: string): string {
  return glob
    .replace(/\?\(\*\.\)/g, '*.')
    .replace(/\?\([^)]*\)|\*\*\//g, '')
    .replace(/\{([^,}]*)[^}]*\}|[+@]?\(([^|)]*)[^)]*\)|\[(.)[^\]]*\]/g, '$1$2$3')
    .replaceAll('*', 'a');
}

/**
 * A path at which the runner's settings look for tests, for a package that has none yet.
 * The settings are read as text, since loading them is the runner's business.
 */
function placeForTests(root: string, testScript: string): string | undefined {
  const { jest, mocha } = readManifest(root);
  const files = listDir(root).filter((entry) => entry.isFile() && RUNNER_CONFIG.test(entry.name));
  const settings = [
    JSON.stringify([jest, mocha]),
    ...files.map(({ name }) => fs.readFileSync(path.join(root, name), 'utf8')),
  ]
    .join('\n')
    .replace(/\bcoverage\s*:\s*\{[^}]*\}/, '')
    .replaceAll(/<rootDir>\/?/g, './');
  const glob = GLOB_IN_COMMAND.exec(testScript)?.[0] ?? SETTING.exec(settings)?.[1];
  const folder = ROOTS.exec(settings)?.[1];
  if (glob === undefined && folder === undefined) return undefined;
  const place = path.posix.join(folder ?? '.', glob === undefined ? 'a.test.js' : instanceOf(glob));
  return /^(?!\.\.\/|\/).*\.[cm]?[jt]s$/.test(place) ? place : undefined;
}
