import type { TestCase } from '../core/test-case';
import { findFiles, requireAnyExists } from './find-files';
import { warnOfSubfolders } from './param-warnings';
import type { Params } from './params';
import { testReader } from './test-cases';
import { UsageError } from './validate';

export function findTests(params: Params): TestCase[] {
  const files = findFiles(params);
  requireAnyExists(files);
  const tests = files.flatMap(testReader(params));
  if (tests.length > 0) return warnOfSubfolders(tests, params);
  const others = files.length > 1 ? ', nor in the other files that match' : '';
  throw new UsageError(`no scripts found: there is nothing to run in ${files[0]}${others}`);
}
