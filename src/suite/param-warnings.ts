// Warnings about a suite's params. Its first test carries them, so that they are shown once.

import type { TestCase } from '../core/test-case';
import {
  type FlatFolder,
  linkedFolder,
  literalVariable,
  passedOver,
} from '../features/diagnoses/params';
import { allMessages } from '../features/diagnoses/rule';
import { readFile } from '../util/files';
import { scriptsBehind, scriptsPassedOver } from './find-files';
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

/** `links` are the linked folders that the search came to. */
export function warnOfSubfolders(
  tests: readonly TestCase[],
  params: Params,
  links: readonly string[],
): TestCase[] {
  const dir = withSlashes(toPath(params.dir ?? 'testdata')).replace(/(?<=.)\/+$/, '');
  const readable = (files: readonly string[]): FlatFolder['below'] =>
    files.map((file) => ({ file, text: () => textOf(file) }));
  const found = tests.map(({ file }) => file);
  const notices = [
    ...allMessages([passedOver], { dir, below: readable(scriptsPassedOver(params)) }),
    ...links.flatMap((link) =>
      allMessages([linkedFolder], {
        dir: link,
        below: readable(scriptsBehind(link, found, params)),
      }),
    ),
  ];
  return onFirst(tests, { notices });
}

export function warnOfVariables(tests: readonly TestCase[], { env = {} }: Params): TestCase[] {
  // What is passed on from the caller, as by `...process.env`, is not the project's to fix.
  const written = Object.entries(env).filter(([name, value]) => value !== process.env[name]);
  const messages = written.flatMap(([name, value = '']) =>
    allMessages([literalVariable], { name, value }),
  );
  return onFirst(tests, { warnings: messages });
}
