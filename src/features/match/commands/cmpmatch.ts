import type { TestScript } from '../../../core/api';
import { mismatch, readGolden, updating } from '../../../core/commands/golden';
import type { Internals } from '../../../core/dispatch/entries';
import { Mismatch } from '../../../core/errors';
import { EMPTY } from '../../../util/bytes';
import { WildcardFiles } from './wildcard-file';

export interface CompareArgs {
  readonly neg: boolean;
  readonly got: string;
  readonly want: string;
  readonly hasFlag: boolean;
}

export async function cmpmatch(
  ts: TestScript,
  engine: Internals,
  call: CompareArgs,
): Promise<void> {
  const { neg, got, want, hasFlag: isUnordered } = call;
  const actual = await engine.files.loadStreamOrFile(got);
  const stored = await readGolden(engine, 'cmpmatch', got, want);
  const found = stored ?? EMPTY;
  const files = new WildcardFiles(ts, engine, isUnordered);
  const comparison = await files.compare(actual, found, neg);
  const { isWhole, captures } = comparison.match;
  if (isWhole) await files.describe(comparison);
  if (neg && isWhole) throw new Mismatch(`${got} unexpectedly matches ${want}`);
  if (neg) return;

  const golden = isWhole ? engine.files.golden : updating(engine);
  if (golden && (!stored || engine.files.sections?.().has(ts.mkAbs(want)))) {
    const { reading, isChanged, warnings, ...update } = await files.rewrite(comparison, found);
    golden.accept({ spelling: want, actual, found, reading }, stored !== undefined && !isChanged);
    engine.warn(...warnings);
    return files.keep(update.captures);
  }
  if (isWhole) return files.keep(captures);
  await files.show(comparison, got, want);
  throw mismatch(engine, got, want, `${got} does not match ${want}`);
}
