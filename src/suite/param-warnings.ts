// Warnings about a suite's params. Its first test carries them, so that they are shown once.

import type { TestCase } from '../core/test-case';
import { literalVariable, passedOver } from '../features/diagnoses/params';
import { allMessages } from '../features/diagnoses/rule';
import { readFile } from '../util/files';
import { scriptsPassedOver } from './find-files';
import type { Params } from './params';
import { toPath, withSlashes } from './paths';

const LARGEST_SCRIPT = 2 ** 20;

function onFirst(tests: readonly TestCase[], added: object): TestCase[] {
  return tests.map((test, index) => (index > 0 ? test : { ...test, ...added }));
}

function textOf(file: string): string {
  try {
    return readFile(file, LARGEST_SCRIPT).toString('latin1');
  } catch {
    return '';
  }
}

export function warnOfSubfolders(tests: readonly TestCase[], params: Params): TestCase[] {
  const dir = withSlashes(toPath(params.dir ?? 'testdata')).replace(/(?<=.)\/+$/, '');
  const below = scriptsPassedOver(params).map((file) => ({ file, text: () => textOf(file) }));
  return onFirst(tests, { notices: allMessages([passedOver], { dir, below }) });
}

export function warnOfVariables(tests: readonly TestCase[], { env = {} }: Params): TestCase[] {
  // What is passed on from the caller, as by `...process.env`, is not the project's to fix.
  const written = Object.entries(env).filter(([name, value]) => value !== process.env[name]);
  const messages = written.flatMap(([name, value = '']) =>
    allMessages([literalVariable], { name, value }),
  );
  return onFirst(tests, { warnings: messages });
}
