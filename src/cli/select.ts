import { compilePattern } from '../core/language/pattern';
import { TxtarScenario } from '../core/scenario';
import { SIZE_LIMIT, unsavedSource } from '../core/source-file';
import type { TestCase } from '../core/test-case';
import { findFiles } from '../suite/find-files';
import type { Params } from '../suite/params';
import { findTests, testReader, withUniqueNames } from '../suite/test-cases';
import { UsageError } from '../suite/validate';
import { settlesWithin } from '../util/clock';
import { isOn } from './flags';
import { type Args, flagValue } from './options';
import { isTerminal, printError, readInput } from './stdio';

export const STDIN_FILE = '<stdin>';
const PATIENCE_MS = 2000;
const GIVE_UP_MS = 30_000;

/** What Go's command reports with status 1, where we would otherwise say 2. */
export class InputError extends UsageError {}

/** Reads what was piped in with no `-`, where a CI system may have left a pipe open for ever. */
async function readImplicitInput(): Promise<Buffer> {
  const input = readInput(SIZE_LIMIT);
  if (await settlesWithin(input, PATIENCE_MS)) return input;
  const advice = 'to run a folder, name it, as in "testscript testdata"';
  printError(`testscript: reading a script from standard input; ${advice}\n`);
  if (await settlesWithin(input, GIVE_UP_MS)) return input;
  throw new UsageError(`standard input did not end; to wait for it, pass "-"; ${advice}`);
}

async function readPipedScript(args: Args, asGo: boolean): Promise<Buffer | undefined> {
  const dashes = args.operands.filter((operand) => operand === '-').length;
  if (dashes > 1) throw new InputError('cannot read stdin twice');
  if (dashes === 1) return readInput(SIZE_LIMIT);
  if (args.operands.length > 0 || isTerminal(0)) return undefined;
  const input = await readImplicitInput();
  // CI gives commands an empty input, which as a script would pass with nothing tested.
  return input.length > 0 || asGo ? input : undefined;
}

function pipedTest(data: Buffer): TestCase {
  const open = (): TxtarScenario => new TxtarScenario(unsavedSource(data));
  return { name: 'stdin', file: STDIN_FILE, absolutePath: STDIN_FILE, open };
}

/** The function that finds the tests which the arguments select. */
export async function selection(
  args: Args,
  asGo: boolean,
  mayBePiped: boolean,
): Promise<(params: Params) => TestCase[]> {
  const filter = flagValue(args, 'run', compilePattern);
  const piped = mayBePiped ? await readPipedScript(args, asGo) : undefined;
  const files = args.operands.filter((operand) => operand !== '-');
  if (piped && files.length === 0 && isOn(args, 'u')) {
    throw new InputError('cannot use -u when reading from stdin');
  }
  const named = (params: Params): TestCase[] => {
    if (files.length === 0) return piped ? [] : findTests(params);
    // Go's command takes a missing file for a script that fails.
    if (asGo) return findFiles({ files, dialect: params.dialect }).flatMap(testReader(params));
    return findTests({ ...params, dir: undefined, files });
  };
  return (params) => {
    const tests = named(params);
    if (piped) tests.splice(Math.max(args.operands.indexOf('-'), 0), 0, pipedTest(piped));
    const chosen = withUniqueNames(tests).filter(
      ({ name }) => filter?.test(Buffer.from(name)) ?? true,
    );
    if (chosen.length > 0) return chosen;
    throw new UsageError(`no scripts match -run ${args.given.get('run')?.at(-1)}`);
  };
}
