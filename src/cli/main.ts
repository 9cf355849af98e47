import fs from 'node:fs';
import path from 'node:path';
import { fullHelp } from '../features/commands/added/help';
import type { Round } from '../features/watch/round';
import { buildRegistry } from '../suite/build-registry';
import type { Params } from '../suite/params';
import { programsOf } from '../suite/programs';
import { locate } from '../suite/project/locate';
import { linesOf, oneLine, place, title } from '../suite/report/text';
import { Suite } from '../suite/suite';
import { UsageError } from '../suite/validate';
import { errorCode, errorMessage, errorStack } from '../util/errors';
import type { ImportModule } from '../util/load-module';
import { loadConfig } from './config';
import { describeFlags, FlagError, isOn, parseFlags } from './flags';
import { type Args, applyFlags, FLAGS } from './options';
import { findProject, inProject, warnOfOtherConfigs } from './project';
import { type ChosenReporters, chooseReporters } from './reporters';
import { withFiles } from './reporters/to-files';
import { runSuite } from './run-suite';
import type { SuiteSetup } from './run-watch';
import { InputError, selection } from './select';
import { printError, writeAll } from './stdio';

const USAGE = `usage: testscript [flags] [file | folder | glob | -]...

Runs test scripts: .txtar and .txt files, and Markdown files that are named or match a glob.
With no argument it runs a script that is piped in, or else the config's, or those below testdata.
It exits with 0 if none failed, 1 if any did, and 2 if it could not run them.

Flags take one dash or two:
${describeFlags(FLAGS)}`;

/** What the command needs from the code that loaded it. */
interface Loader {
  readonly importModule: ImportModule;
  afterTests(): void;
}

interface CliRun {
  readonly argv: readonly string[];
  readonly args: Args;
  readonly reporters: ChosenReporters;
  readonly loader: Loader;
}

/** Runs the `testscript` command, and returns its exit status. */
export async function main(argv: readonly string[], loader: Loader): Promise<number> {
  let asGo = false;
  try {
    const args = parseFlags(argv, FLAGS);
    if (isOn(args, 'version')) return print(`${version()}\n`);
    const reporters = chooseReporters(args.given.get('reporter'));
    asGo = reporters.shown.name === 'plain';
    const watches = isOn(args, 'watch') && !isOn(args, 'help');
    const command = { argv, args, reporters, loader };
    return await (watches ? runWatching(command) : runOnce(command));
  } catch (error) {
    if (error instanceof UsageError)
      printError(`${linesOf(error.message).map(title).join('\n')}\n`);
    else if (error instanceof FlagError)
      printError(`testscript: ${oneLine(error.message)}\nRun "testscript -help" for the flags.\n`);
    else if (errorCode(error) !== 'EPIPE')
      printError(`testscript: ${errorStack(error) ?? errorMessage(error)}\n`);
    return asGo && error instanceof InputError ? 1 : 2;
  }
}

/** The watcher runs the same command again for each round. */
async function runWatching(command: CliRun): Promise<number> {
  const { Round } = require('../features/watch/round') as typeof import('../features/watch/round');
  const round = await Round.join();
  if (round) return runOnce(command, round).finally(() => round.leave());
  const { runWatch } = require('./run-watch') as typeof import('./run-watch');
  const signal = await runWatch(command.argv, command.args, findProject(command.args));
  return signal ? endWith(signal) : 0;
}

async function runOnce({ args, reporters, loader }: CliRun, round?: Round): Promise<number> {
  const { shown, files } = reporters;
  if (files[0] && (isOn(args, 'check') || isOn(args, 'list')))
    throw new FlagError(
      `-check and -list run no script, so they have no report for ${files[0].file}`,
    );
  const project = findProject(args);
  const { configFile, fallbacks } = project;
  const config = await readConfig(configFile, shown.name !== 'pretty', loader.importModule);
  const params = inProject(applyFlags(config, args), project, args);
  if (isOn(args, 'help')) {
    const programs = programsOf(locate(params, fallbacks));
    return print(`${USAGE}\n${fullHelp(buildRegistry(params, programs), true)}`);
  }
  if (isOn(args, 'init')) {
    if (args.operands.length > 0) throw new FlagError('-init takes no arguments');
    const { init } = require('../features/init') as typeof import('../features/init');
    await init(params, configFile, (line) => print(`${line}\n`));
    return 0;
  }
  const select = await selection(args, shown.name === 'plain', round === undefined);
  const find: typeof select = (located) => {
    const tests = select(located);
    if (!args.given.has('config')) warnOfOtherConfigs(tests, project);
    return tests;
  };
  const options = { resendSignal: 'never', find, fallbacks } as const;
  const run = { params, options, reporter: withFiles(shown.make, files) };
  if (!round) return runTests(run, args, loader);
  const { asRound } = require('./run-watch') as typeof import('./run-watch');
  return runTests(asRound(run, round, args, project), args, loader);
}

async function runTests(
  { params, options, reporter }: SuiteSetup,
  args: Args,
  loader: Loader,
): Promise<number> {
  const suite = new Suite(params, options);
  if (isOn(args, 'list')) return print(listing(suite));
  if (isOn(args, 'check')) return runCheck(suite);
  suite.checkFiles();
  const status = await runSuite(suite, args, reporter);
  if (suite.signal) return endWith(suite.signal);
  loader.afterTests();
  return status;
}

/** Prints what `-check` finds, and returns the exit status. */
async function runCheck(suite: Suite): Promise<number> {
  const { check } = require('../features/check') as typeof import('../features/check');
  const { lines, findings, files } = check(suite.tests, suite.settings);
  const counted = (amount: number, noun: string): string =>
    `${amount} ${noun}${amount === 1 ? '' : 's'}`;
  print(lines.map((line) => `${oneLine(suite.hideSecrets(line))}\n`).join(''));
  printError(`${counted(findings, 'finding')} in ${counted(files, 'file')}\n`);
  return findings > 0 ? 1 : 0;
}

function print(text: string): number {
  writeAll(1, text);
  return 0;
}

function version(): string {
  return JSON.parse(fs.readFileSync(path.join(__dirname, '../package.json'), 'utf8')).version;
}

async function readConfig(
  file: string | undefined,
  reservesStdout: boolean,
  importModule: ImportModule,
): Promise<Params> {
  if (file === undefined) return {};
  // A console.log in a project's command must not end up inside a report that a program reads.
  if (reservesStdout) process.stdout.write = process.stderr.write.bind(process.stderr);
  return loadConfig(file, importModule);
}

/** A line per test: its file, and its name too where a file holds several. */
function listing({ tests }: Suite): string {
  const listed = (file: string): string => (/^\s*::/.test(file) ? place(file) : oneLine(file));
  const shared = (index: number): boolean =>
    [tests[index - 1], tests[index + 1]].some((other) => other?.file === tests[index]?.file);
  return tests
    .map(({ file, name }, i) => `${listed(file)}${shared(i) ? `\t${oneLine(name)}` : ''}\n`)
    .join('');
}

/** Ends by the signal, not by an exit status, so that a calling shell stops its own script too. */
function endWith(signal: NodeJS.Signals): number {
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
  return 1;
}
