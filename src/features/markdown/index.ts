// Markdown pages as tests. Only loaded for a suite that has one.

import path from 'node:path';
import type { TestCase } from '../../core/test-case';
import type { Dialect } from './dialects/dialect';
import { plainDialect } from './dialects/plain';
import { fenceTests } from './fence-tests';
import { PageFile } from './page/page-file';
import { Sandbox } from './page/sandbox';
import { pageTests } from './page-tests';

export type DialectName = 'tryscript' | 'mdspec';

function dialectNamed(name: DialectName): Dialect {
  return name === 'mdspec'
    ? (require('./dialects/mdspec') as typeof import('./dialects/mdspec')).MDSPEC
    : (require('./dialects/tryscript') as typeof import('./dialects/tryscript')).tryscript();
}

/** Reads the pages of one suite. */
export class Pages {
  readonly #dialect: Dialect | undefined;

  constructor(dialect: DialectName | undefined) {
    this.#dialect = dialect && dialectNamed(dialect);
  }

  /**
   * A page with nothing to run has a test that fails if `isNamed` or if it seems to have fences,
   * and else none. Never throws: a bad page fails as a test.
   */
  testsIn(name: string, isNamed: () => boolean): TestCase[] {
    const file = this.#open(name);
    const ofFences = file.dialect.tool ? fenceTests(file) : [];
    return ofFences.length > 0 ? ofFences : pageTests(file, isNamed);
  }

  /** The absolute paths of what the page copies; none if it cannot be read. */
  fixturesOf(name: string): string[] {
    try {
      const file = this.#open(name);
      const { root, matter } = new Sandbox(file, file.read());
      return matter.copies.map(({ source }) => path.resolve(root, source));
    } catch {
      return [];
    }
  }

  #open(name: string): PageFile {
    return new PageFile(path.resolve(name), name, this.#dialect ?? plainDialect(name));
  }
}
