import { EMPTY, toBuffer, toText } from '../../util/bytes';
import type { CommandEntry } from '../dispatch/entries';
import { Fault, Mismatch } from '../errors';
import { addedCommand, goCommand, usageError } from './define';
import { mismatch, readGolden, updating } from './golden';

function comparison(name: string, summary: string, expands: boolean): CommandEntry {
  return goCommand({
    name,
    usage: '[-q] file1 file2',
    summary,
    negatable: true,
    async run(ts, neg, args, engine) {
      const quiet = args.length === 3 && args[0] === '-q';
      if (args.length !== 2 && !quiet) throw usageError(name, 'file1 file2');
      const [first, second] = args.slice(-2) as [string, string];
      if (first === second) throw new Fault('cmp: cannot compare a file against itself');

      const actual = await engine.files.loadStreamOrFile(first);
      const stored = await readGolden(engine, name, first, second);
      const found = stored ?? EMPTY;
      const expected = expands ? toBuffer(ts.expand(toText(found))) : found;
      const equal = stored !== undefined && actual.equals(expected);
      if (neg && equal) throw new Mismatch(`${first} and ${second} do not differ`);
      const golden = updating(engine);
      if (golden) {
        const { exactly, expanded } =
          require('../../features/update/readings') as typeof import('../../features/update/readings');
        const reading = expands
          ? expanded(actual, found, engine.variables.snapshot())
          : exactly(actual);
        if (golden.accept({ spelling: second, actual, found, reading }, equal)) return;
      }
      if (neg || equal) return;

      if (!quiet) ts.logDiff(first, actual, second, expected);
      const { differenceHints } =
        require('../../features/diagnoses/comparison/difference') as typeof import('../../features/diagnoses/comparison/difference');
      engine.hint(
        ...differenceHints({
          actual: { name: first, data: actual },
          expected: { name: second, data: expected },
          workDir: expands ? undefined : ts.workDir,
        }),
      );
      throw mismatch(engine, first, second, `${first} and ${second} differ`);
    },
  });
}

export const cmp = comparison(
  'cmp',
  'Checks that two files have the same bytes. The first, the actual one, may be stdout, stderr or ttyout. -q leaves out the diff.',
  false,
);

export const cmpenv = comparison(
  'cmpenv',
  'Like cmp, after expanding the variables in file2.',
  true,
);

/** A comparison of `got` with `want` that has one switch. Its code is loaded on first use. */
function withSwitch(
  { name, flag, operands, summary }: Record<'name' | 'flag' | 'operands' | 'summary', string>,
  load: () => typeof import('../../features/match/commands/cmpmatch').cmpmatch,
): CommandEntry {
  const usage = `[${flag}] ${operands}`;
  return addedCommand({
    name,
    usage,
    summary,
    negatable: true,
    run(ts, neg, args, engine) {
      const hasFlag = args[0] === flag;
      const [got, want, ...rest] = args.slice(hasFlag ? 1 : 0);
      if (got === undefined || want === undefined || rest.length > 0 || want === flag)
        throw usageError(name, usage);
      if (got === want) throw new Fault(`${name}: cannot compare ${got} against itself`);
      return load()(ts, engine, { neg, got, want, hasFlag });
    },
  });
}

export const cmpmatch = withSwitch(
  {
    name: 'cmpmatch',
    flag: '-unordered',
    operands: 'got want',
    summary:
      'Checks that got matches the lines of want, which may have the wildcards of Markdown pages. Colours and the kind of line end are ignored. A capture sets the variable of its name. With -unordered, the lines pair off in any order.',
  },
  () =>
    (
      require('../../features/match/commands/cmpmatch') as typeof import('../../features/match/commands/cmpmatch')
    ).cmpmatch,
);

export const cmptree = withSwitch(
  {
    name: 'cmptree',
    flag: '-match',
    operands: 'dir want',
    summary:
      "Checks that a folder has the same files as the archive's sections under want/. With -match, each file is compared as by cmpmatch.",
  },
  () =>
    (
      require('../../features/match/commands/cmptree') as typeof import('../../features/match/commands/cmptree')
    ).cmptree,
);
