import type { CommandEntry } from '../engine/dispatch/registry';
import { Fault, Mismatch } from '../engine/errors';
import { toBuffer, toText } from '../text/bytes';
import { invisibleDifference } from './content-hints';
import { goCommand, usageError } from './define';

function comparison(name: string, summary: string, expands: boolean): CommandEntry {
  return goCommand({
    name,
    usage: '[-q] file1 file2',
    summary,
    negatable: true,
    async run(ts, neg, args) {
      const quiet = args.length === 3 && args[0] === '-q';
      if (args.length !== 2 && !quiet) throw usageError(name, 'file1 file2');
      const [first, second] = args.slice(-2) as [string, string];
      if (first === second) throw new Fault('cmp: cannot compare a file against itself');

      const golden = neg ? undefined : ts.golden;
      const actual = await ts.loadStreamOrFile(first);
      if (ts.streams.named(second)) {
        ts.hint(`only the first argument can be a stream: write "${name} ${second} ${first}"`);
      }
      const found = await (golden?.read(ts.mkAbs(second)) ?? ts.load(second));
      const expected = expands ? toBuffer(ts.expand(toText(found))) : found;
      const equal = actual.equals(expected);
      if (neg && equal) throw new Mismatch(`${first} and ${second} do not differ`);
      // After `?` a difference is no fault, so there is nothing to mend.
      if (golden && ts.line.expects === 'success') {
        const lookup = expands ? ts.variables.snapshot() : undefined;
        if (golden.accept({ spelling: second, actual, found, lookup }, equal)) return;
      }
      if (neg || equal) return;

      if (!quiet) ts.logDiff(first, actual, second, expected);
      const hint = invisibleDifference(
        { name: first, data: actual },
        { name: second, data: expected },
      );
      if (hint) ts.hint(hint);
      if (golden) ts.hint(`${second} is not a file of the script's archive, so it was not updated`);
      throw new Mismatch(`${first} and ${second} differ`);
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
