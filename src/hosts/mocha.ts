import { UsageError } from '../suite/validate';
import { globals, type Host, notRunning, tooLate } from './host';
import { printNotes } from './verdict';

interface MochaSuite {
  readonly parent?: MochaSuite;
  readonly suites: readonly MochaSuite[];
  /** Has a `test` from the time that a test or a hook of the suite starts. */
  readonly ctx: { readonly test?: unknown };
  total(): number;
  timeout(milliseconds: number): void;
  afterAll(hook: () => unknown): void;
  once(event: string, listener: () => void): void;
}

interface MochaApi {
  describe(title: string, body: (this: MochaSuite) => void): void;
  it(name: string, body?: (this: { skip(): void }) => unknown): void;
}

// The third name of each interface tells Mocha's globals from another runner's.
const INTERFACES = [
  ['describe', 'it', 'specify'],
  ['suite', 'test', 'suiteTeardown'],
];
const COMMAND = /[\\/](?:\.bin[\\/]_?mocha$|node_modules[\\/]mocha[\\/])/;

function findApi(): MochaApi | undefined {
  const names = INTERFACES.find((all) => all.every((name) => typeof globals[name] === 'function'));
  const [describe, it] = names?.map((name) => globals[name]) ?? [];
  return names && ({ describe, it } as MochaApi);
}

function loadApi(): MochaApi {
  const api = findApi();
  if (api) return api;
  if (!mocha.isRunning()) throw notRunning(mocha);
  throw new UsageError('under Mocha, run() needs the bdd or the tdd interface');
}

const rootOf = (suite: MochaSuite): MochaSuite => (suite.parent ? rootOf(suite.parent) : suite);
const hasStarted = ({ ctx, suites }: MochaSuite): boolean =>
  ctx.test !== undefined || suites.some(hasStarted);

/**
 * Fails the process if `run` was called after Mocha had ended with no tests. The only sign is that
 * Mocha never emits `post-require` or, with `--delay`, `run`.
 */
function failUnlessCollected(root: MochaSuite): void {
  const complain = (): void => {
    if (hasStarted(root)) return;
    printNotes([tooLate(mocha).message]);
    process.exitCode = 1;
  };
  process.on('exit', complain);
  for (const event of ['post-require', 'run'])
    root.once(event, () => process.off('exit', complain));
}

export const mocha: Host = {
  title: 'Mocha',
  isRunning: () => findApi() !== undefined || COMMAND.test(process.argv[1] ?? ''),
  register(group) {
    const { describe, it } = loadApi();
    describe(group.title, function () {
      const root = rootOf(this);
      if (hasStarted(root)) throw tooLate(mocha);
      if (root.total() === 0) failUnlessCollected(root);
      this.timeout(0);
      this.afterAll(() => group.close());
      if (group.placeholder) it(group.placeholder);
      for (const test of group.tests) {
        it(group.nameOf(test), async function () {
          const { error, skipped, notes } = await group.run(test);
          printNotes(notes);
          if (error) throw error;
          if (skipped !== undefined) this.skip();
        });
      }
    });
  },
};
