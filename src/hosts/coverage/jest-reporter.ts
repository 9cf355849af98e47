// `testscript/coverage`: adds the lines that scripts' programs run to Jest's own coverage report.
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { SCRIPTS_COVERAGE } from '../../core/state/variables';
import { isWithin } from '../../util/paths';
import { readCoverage } from './read-coverage';

interface GlobalConfig {
  readonly collectCoverage?: boolean;
  readonly coverageProvider?: string;
}

type TestContexts = Iterable<{ readonly config: { readonly rootDir: string } }>;

/** Jest's own reporter. No public interface lets another add to its report. */
interface CoverageReporter {
  _getCoverageResult(): Promise<{ map: { merge(files: object): void } }>;
}

/** The copy that is running, wherever a package manager has put it. */
function findJestReporters(): { readonly file: string; readonly prototype: CoverageReporter } {
  const entry = /[\\/]@jest[\\/]reporters[\\/]build[\\/]index\.js$/;
  const file = Object.keys(require.cache).find((one) => entry.test(one));
  const prototype = file && require.cache[file]?.exports.CoverageReporter?.prototype;
  if (file && prototype?._getCoverageResult) return { file, prototype };
  throw new Error(
    'testscript/coverage does not know this version of Jest; it works with 29 and 30',
  );
}

export default class ScriptCoverage {
  #dir: string | undefined;

  constructor(private readonly config: GlobalConfig) {
    if (config.collectCoverage && config.coverageProvider !== 'v8')
      throw new Error("testscript/coverage needs coverageProvider: 'v8' in Jest's configuration");
  }

  onRunStart(): void {
    if (!this.config.collectCoverage) return;
    this.#dir = fs.mkdtempSync(path.join(os.tmpdir(), 'testscript-coverage-'));
    process.env[SCRIPTS_COVERAGE] = this.#dir;
  }

  /** Jest calls this just before it has its own reporter write the report. */
  async onRunComplete(contexts: TestContexts): Promise<void> {
    const dir = this.#dir;
    if (dir === undefined) return;
    delete process.env[SCRIPTS_COVERAGE];
    const { file, prototype } = findJestReporters();
    const load = createRequire(file);
    const { shouldInstrument } = load('@jest/transform');
    const projects = Array.from(contexts, ({ config }) => config);
    const isInProject = (source: string): boolean =>
      projects.some(
        ({ rootDir }) =>
          isWithin(rootDir, source) && !path.relative(rootDir, source).includes('node_modules'),
      );
    const isReported = ([source]: [string, unknown]): boolean =>
      isInProject(source) &&
      projects.some((project) => shouldInstrument(source, this.config, project));
    const maps = await readCoverage(dir, isInProject, load).finally(() =>
      fs.rmSync(dir, { recursive: true, force: true }),
    );

    const original = prototype._getCoverageResult;
    prototype._getCoverageResult = async function () {
      prototype._getCoverageResult = original;
      const result = await original.call(this);
      for (const map of maps)
        result.map.merge(Object.fromEntries(Object.entries(map).filter(isReported)));
      return result;
    };
  }
}
