import { EMPTY, toBuffer, toText } from '../../util/bytes';
import { Fault, Mismatch } from '../errors';
import type { CommandEntry } from '../registry';
import { goCommand, type Internals, usageError } from './define';

function comparison(name: string, summary: string, expands: boolean): CommandEntry<Internals> {
  return goCommand({
    name,
    usage: '[-q] file1 file2',
    summary,
    negatable: true,
    paths: 'all',
    streams: 'first',
    isReadOnly: true,
    parse(args) {
      const quiet = args.length === 3 && args[0] === '-q';
      if (args.length !== 2 && !quiet) throw usageError(name, 'file1 file2');
      const [got, want] = args.slice(-2) as [string, string];
      if (got === want) throw new Fault('cmp: cannot compare a file against itself');
      return { quiet, got, want };
    },
    async run(ts, neg, { quiet, got, want }, { files, goldens, steps, settings }) {
      const actual = await files.loadStreamOrFile(got);
      const stored = await goldens.read(got, want);
      const expected = stored && expands ? toBuffer(ts.expand(toText(stored))) : (stored ?? EMPTY);
      const matches = stored !== undefined && actual.equals(expected);
      if (neg && matches) throw new Mismatch(`${got} and ${want} do not differ`);
      const sides = {
        actual: { name: got, data: actual },
        expected: { name: want, data: expected },
      };
      if (!matches) steps.line.clue = { kind: 'difference', ...sides, isExpanded: expands };
      if (neg) return;
      await settings.onMismatch({
        canStore: () => goldens.canStore(want),
        store: () => goldens.store({ want, actual, stored, matches, expands }),
        verify() {
          if (matches) return;
          if (!quiet) ts.logDiff(got, actual, want, expected);
          throw goldens.mismatch(got, want, `${got} and ${want} differ`);
        },
      });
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
