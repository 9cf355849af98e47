import fs from 'node:fs';
import path from 'node:path';
import { fullHelp } from '../commands/help';
import * as extras from '../extras';
import { buildRegistry } from '../suite/build-registry';
import type { Params } from '../suite/params';
import { programsOf } from '../suite/programs';
import { locate } from '../suite/project/locate';
import { Suite } from '../suite/suite';
import { UsageError } from '../suite/validate';
import type { ImportModule } from '../system/load-module';
import { errorCode, errorMessage, errorStack } from '../text/errors';
import { findConfig, loadConfig } from './config';
import { describeFlags, FlagError, isOn, parseFlags } from './flags';
import { type Args, applyFlags, FLAGS, flagValue } from './options';
import { reporterNamed } from './reporters';
import { plain } from './reporters/plain';
import { pretty } from './reporters/pretty';
import { runSuite } from './run-suite';
import { InputError, selection } from './select';
import { printError, writeAll } from './stdio';

const USAGE = `usage: testscript [flags] [file | folder | glob | -]...

Runs test scripts: .txtar and .txt files, and Markdown files that are named or match a glob.
With no argument it runs a script that is piped in, or else those below testdata.
It exits with 0 if none failed, 1 if any did, and 2 if it could not run them.

Flags take one dash or two:
${describeFlags(FLAGS)}`;

/** Runs the `testscript` command, and returns its exit status. */
export async function main(argv: readonly string[], importModule: ImportModule): Promise<number> {
  let asGo = false;
  try {
    const args = parseFlags(argv, FLAGS);
    if (isOn(args, 'version')) return print(`${version()}\n`);
    const reporter = flagValue(args, 'reporter', reporterNamed) ?? pretty;
    asGo = reporter === plain;
    const params = applyFlags(await readConfig(args, reporter !== pretty, importModule), args);
    if (isOn(args, 'help')) {
      return print(
        `${USAGE}\n${fullHelp(buildRegistry(params, programsOf(locate(params)), extras), true)}`,
      );
    }
    const find = await selection(args, asGo);
    const suite = new Suite(params, { resendSignal: 'never', extras, find });
    if (isOn(args, 'list')) return print(listing(suite));
    if (isOn(args, 'check')) {
      const { runCheck } = require('./run-check') as typeof import('./run-check');
      return await runCheck(suite);
    }
    suite.checkFiles();
    const status = await runSuite(suite, args, reporter);
    return suite.signal ? endWith(suite.signal) : status;
  } catch (error) {
    if (error instanceof UsageError) printError(`${error.message}\n`);
    else if (error instanceof FlagError)
      printError(`testscript: ${error.message}\nRun "testscript -help" for the flags.\n`);
    else if (errorCode(error) !== 'EPIPE')
      printError(`testscript: ${errorStack(error) ?? errorMessage(error)}\n`);
    return asGo && error instanceof InputError ? 1 : 2;
  }
}

function print(text: string): number {
  writeAll(1, text);
  return 0;
}

function version(): string {
  return JSON.parse(fs.readFileSync(path.join(__dirname, '../package.json'), 'utf8')).version;
}

async function readConfig(
  args: Args,
  reservesStdout: boolean,
  importModule: ImportModule,
): Promise<Params> {
  const file = findConfig(args.given.get('config')?.at(-1));
  if (file === undefined) return {};
  // A console.log in a project's command must not end up inside a report that a program reads.
  if (reservesStdout) process.stdout.write = process.stderr.write.bind(process.stderr);
  return loadConfig(file, importModule);
}

/** A line per test: its file, and its name too where a file holds several. */
function listing({ tests }: Suite): string {
  const shared = (index: number): boolean =>
    [tests[index - 1], tests[index + 1]].some((other) => other?.file === tests[index]?.file);
  return tests.map(({ file, name }, i) => `${shared(i) ? `${file}\t${name}` : file}\n`).join('');
}

/** Dying of the signal itself tells a calling shell to stop its own script too. */
function endWith(signal: NodeJS.Signals): number {
  process.removeAllListeners(signal);
  process.kill(process.pid, signal);
  return 1;
}
