// The test file for a project. It is named and placed like an existing test, so the runner finds it.
import path from 'node:path';
import { runsWith, type Survey, type TestFile } from './survey';

/** Paths are from the package's root, with slashes. */
export interface Setup {
  readonly scripts: string;
  readonly config?: TestFile;
}

export interface PlannedTest extends TestFile {
  readonly command: string;
  readonly note?: string;
}

const EXEC = { npm: 'npx', pnpm: 'pnpm exec', yarn: 'yarn', bun: 'bunx' };

export const execPrefix = ({ packageManager }: Survey): string => EXEC[packageManager];

const isTypeScript = (file: string): boolean => /\.[cm]?tsx?$/.test(file);
const hasImports = (text: string): boolean => /^(?:import|export)[ {]/m.test(text);
const jestHasModules = ({ testScript }: Survey): boolean => testScript.includes('vm-modules');

function fileName(project: Survey, config: TestFile | undefined): string {
  const { runner, example, dependencies } = project;
  // A name that the other runner does not take for one of its own tests.
  if (runner === 'other') return 'testscript.node.mjs';
  const like = example ?? `test/a.test.${dependencies.includes('ts-jest') ? 'ts' : 'js'}`;
  const [suffix = ''] = /(?:\.(?:test|spec))?\.[cm]?[jt]s(?=x?$)/.exec(like) ?? [];
  const file = path.posix.join(path.posix.dirname(like), `testscript${suffix}`);
  const needsImport = runner === 'vitest' || (runner !== 'jest' && hasImports(config?.text ?? ''));
  const staysJs = project.isModule || (runner === 'vitest' && example !== undefined);
  return needsImport ? file.replace(staysJs ? /\.cjs$/ : /\.c?js$/, '.mjs') : file;
}

function usesImports(file: string, project: Survey): boolean {
  if (file.endsWith('.cjs')) return false;
  if (isTypeScript(file) || file.endsWith('.mjs') || project.runner === 'vitest') return true;
  if (project.runner !== 'jest') return project.isModule;
  // Jest reads CommonJS whatever the package's type, unless it is told otherwise.
  return hasImports(project.tests[0]?.text ?? '') || (project.isModule && jestHasModules(project));
}

function canLoad(config: TestFile, file: string, project: Survey): boolean {
  if (project.runner !== 'jest') return true;
  if (isTypeScript(config.file)) return isTypeScript(file) && config.file.endsWith('.ts');
  return !hasImports(config.text) || jestHasModules(project);
}

function source(file: string, project: Survey, { scripts, config }: Setup): string {
  const take = (names: string, from: string): string =>
    usesImports(file, project)
      ? `import ${names} from '${from}';`
      : `const ${names} = require('${from}');`;
  if (config === undefined)
    return `${take('{ run }', 'testscript')}\n\nrun({ files: '${scripts}' });\n`;
  const relative = path.posix.relative(path.posix.dirname(file), config.file);
  const from = relative.startsWith('../') ? relative : `./${relative}`;
  // TypeScript would ask ts-jest for the types of an imported JavaScript file.
  const isUntyped = project.runner === 'jest' && isTypeScript(file) && !isTypeScript(from);
  const load =
    isUntyped && !jestHasModules(project)
      ? `const config = require('${from}');`
      : take(
          'config',
          isTypeScript(file) && project.runner === 'jest' ? from.replace(/\.ts$/, '') : from,
        );
  return `${take('{ run }', 'testscript')}\n${load}\n\nrun(config);\n`;
}

function commandFor(file: string, project: Survey, config: TestFile | undefined): string {
  const { runner, testScript, example, packageManager, dependencies } = project;
  const isListed = example !== undefined && testScript.includes(path.posix.basename(example));
  const isFound = runner === 'jest' || path.extname(example ?? '') === path.extname(file);
  const isTyped = [file, config?.file ?? ''].some(isTypeScript);
  const lacksLoader = isTyped && !isTypeScript(file) && ['node', 'mocha'].includes(runner);
  // The project's own script has the options that its tests need.
  if (runner !== 'other' && runsWith(runner, testScript) && isFound && !isListed && !lacksLoader) {
    return packageManager === 'bun' ? 'bun run test' : `${packageManager} test`;
  }
  const loader = dependencies.includes('tsx')
    ? 'tsx'
    : dependencies.includes('jiti') && 'jiti/register';
  const options = isTyped && loader ? ` --import ${loader}` : '';
  // Only so does Node get the loader of Plug'n'Play.
  const node = project.packageManager === 'yarn' ? 'yarn node' : 'node';
  const commands = {
    vitest: `${execPrefix(project)} vitest run `,
    jest: `${execPrefix(project)} jest `,
    mocha: `${execPrefix(project)} mocha${options} `,
    bun: 'bun test ./',
    node: `${node}${options} --test `,
    other: `${node}${options} --test `,
  };
  return commands[runner] + file;
}

/** If a test file imports testscript already, that one is kept. */
export function planTest(project: Survey, { scripts, config }: Setup): PlannedTest {
  const earlier = project.tests.find(({ text }) => /['"]testscript['"]/.test(text));
  if (earlier) return { ...earlier, command: commandFor(earlier.file, project, config) };
  const file = fileName(project, config);
  const usable = config && canLoad(config, file, project) ? config : undefined;
  return {
    file,
    text: source(file, project, { scripts, config: usable }),
    command: commandFor(file, project, usable),
    note:
      usable === config
        ? undefined
        : `Jest cannot load ${config?.file} here; make it testscript.config.cjs, and pass it to run in ${file}`,
  };
}
