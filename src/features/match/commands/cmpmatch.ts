import { Mismatch } from '../../../core/errors';
import type { Script } from '../../../core/script';
import { EMPTY } from '../../../util/bytes';
import { ArchiveGoldens } from '../../update/archive-goldens';
import { WildcardFiles } from './wildcard-file';

export interface CompareArgs {
  readonly neg: boolean;
  readonly got: string;
  readonly want: string;
  readonly hasFlag: boolean;
}

export async function cmpmatch(script: Script, args: CompareArgs): Promise<void> {
  const { neg, got, want, hasFlag: isUnordered } = args;
  const goldens = ArchiveGoldens.of(script);
  const actual = await script.files.loadStreamOrFile(got);
  const stored = await goldens.read(got, want);
  const found = stored ?? EMPTY;
  const files = new WildcardFiles(script, isUnordered);
  const comparison = await files.compare(actual, found, neg);
  const { isWhole } = comparison.match;
  if (isWhole) await files.describe(comparison);
  if (neg && isWhole) throw new Mismatch(`${got} unexpectedly matches ${want}`);
  if (neg) return;

  let { captures } = comparison.match;
  await script.settings.onMismatch({
    async verify() {
      if (isWhole) return;
      await files.show(comparison, got, want);
      throw goldens.mismatch(got, want, `${got} does not match ${want}`);
    },
    // A match may have wildcards to fill in.
    canStore: () => (isWhole ? !!goldens.updates?.has(want) : goldens.canStore(want)),
    async store() {
      const { reading, isChanged, warnings, ...update } = await files.rewrite(
        comparison,
        found,
        want,
      );
      const matches = stored !== undefined && !isChanged;
      goldens.updates?.accept({ want, actual, found, reading }, matches);
      script.findings.warn(script.steps.line.number, ...warnings);
      script.findings.notice(script.steps.line.number, ...update.notices);
      captures = update.captures;
    },
  });
  files.keep(captures);
}
