import { differenceHints } from '../diagnoses/comparison/difference';
import type { CommandEntry } from '../engine/dispatch/entries';
import { Fault, Mismatch } from '../engine/errors';
import { toBuffer, toText } from '../text/bytes';
import { goCommand, usageError } from './define';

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

      const golden = neg ? undefined : engine.files.golden;
      const actual = await engine.files.loadStreamOrFile(first);
      if (engine.streams.named(second)) {
        engine.hint(`only the first argument can be a stream: write "${name} ${second} ${first}"`);
      }
      const found = await (golden?.read(ts.mkAbs(second)) ?? engine.files.load(second));
      const expected = expands ? toBuffer(ts.expand(toText(found))) : found;
      const equal = actual.equals(expected);
      if (neg && equal) throw new Mismatch(`${first} and ${second} do not differ`);
      // After `?` a difference is no fault, so there is nothing to mend.
      if (golden && engine.line.expects === 'success') {
        const lookup = expands ? engine.variables.snapshot() : undefined;
        if (golden.accept({ spelling: second, actual, found, lookup }, equal)) return;
      }
      if (neg || equal) return;

      if (!quiet) ts.logDiff(first, actual, second, expected);
      engine.hint(
        ...differenceHints({
          actual: { name: first, data: actual },
          expected: { name: second, data: expected },
          workDir: expands ? undefined : ts.workDir,
        }),
      );
      if (golden)
        engine.hint(`${second} is not a file of the script's archive, so it was not updated`);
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
