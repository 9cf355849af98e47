import path from 'node:path';
import { TxtarScenario } from '../core/scenario';
import { openSource } from '../core/source-file';
import type { TestCase } from '../core/test-case';
import type { Pages } from '../features/markdown';
import { compareBytes } from '../util/go-strings';
import { findFiles, MARKDOWN_EXTENSION, requireAnyExists, SCRIPT_EXTENSION } from './find-files';
import { fileMatcher } from './glob';
import { warnOfSubfolders } from './param-warnings';
import type { Params } from './params';
import { asList, toAbsolutePath, withSlashes } from './paths';
import { UsageError } from './validate';

export function findTests(params: Params): TestCase[] {
  const links: string[] = [];
  const files = findFiles(params, (link) => links.push(link));
  requireAnyExists(files);
  const tests = files.flatMap(testReader(params));
  if (tests.length > 0) return warnOfSubfolders(tests, params, links);
  const others = files.length > 1 ? ', nor in the other files that match' : '';
  throw new UsageError(`no scripts found: there is nothing to run in ${files[0]}${others}`);
}

/** Gives the tests in each file of one suite. The other formats are loaded only when needed. */
export function testReader(params: Params): (file: string) => TestCase[] {
  const { dialect } = params;
  let pages: Pages | undefined;
  return (file) => {
    const isNamed = (): boolean => !isOnlyMatched(file, params);
    if (dialect === 'slightish') {
      const { slightishTests } =
        require('../features/markdown/slightish') as typeof import('../features/markdown/slightish');
      return slightishTests(file, isNamed);
    }
    if (dialect !== undefined || MARKDOWN_EXTENSION.test(file)) {
      pages ??= new (
        require('../features/markdown') as typeof import('../features/markdown')
      ).Pages(dialect);
      return pages.testsIn(file, isNamed);
    }
    const absolutePath = path.resolve(file);
    const name = path.basename(file).replace(SCRIPT_EXTENSION, '');
    const open = (): TxtarScenario => new TxtarScenario(openSource(absolutePath, file));
    return [{ name, file, absolutePath, open }];
  };
}

/** Whether a glob or a folder in `files` brought the file in, and no entry names it. */
function isOnlyMatched(file: string, { files }: Params): boolean {
  const target = path.resolve(file);
  return files !== undefined && asList(files).every((entry) => toAbsolutePath(entry) !== target);
}

/** Tests of one name become `name`, `name#1` and so on, as in Go. */
export function withUniqueNames(tests: readonly TestCase[]): TestCase[] {
  const taken = new Set<string>();
  const lastSuffix = new Map<string, number>();
  return tests.map((test) => {
    let { name } = test;
    let suffix = lastSuffix.get(test.name) ?? 0;
    while (taken.has(name)) name = `${test.name}#${++suffix}`;
    lastSuffix.set(test.name, suffix);
    taken.add(name);
    return { ...test, name };
  });
}

/** Deals the files out in turn, in an order that does not depend on the machine or the arguments. */
export function inShard(
  tests: readonly TestCase[],
  shard: string | undefined,
): readonly TestCase[] {
  if (shard === undefined) return tests;
  const [index = 0, count = 0] = /^(\d+)\/(\d+)$/.exec(shard)?.slice(1).map(Number) ?? [];
  if (index < 1 || index > count) {
    throw new UsageError(`shard must be I/N with I from 1 to N, such as 2/5, got "${shard}"`);
  }
  const keyOf = (test: TestCase): string => withSlashes(path.relative('.', test.absolutePath));
  const files = [...new Set(tests.map(keyOf))].sort(compareBytes);
  const mine = new Set(files.filter((_, position) => position % count === index - 1));
  return tests.filter((test) => mine.has(keyOf(test)));
}

export function serialMatcher(serial: Params['serial']): (test: TestCase) => boolean {
  const withoutExtension = (file: string): string =>
    file.slice(0, -path.extname(file).length || undefined);
  if (serial === undefined) return (test) => withoutExtension(test.file).endsWith('_serial');
  const matchers = asList(serial).map(fileMatcher);
  return ({ absolutePath }) =>
    matchers.some((matches) => matches(absolutePath) || matches(withoutExtension(absolutePath)));
}
