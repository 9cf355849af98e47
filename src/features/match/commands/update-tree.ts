import path from 'node:path';
import { Fault } from '../../../core/errors';
import { mustSucceed } from '../../../core/line';
import type { Script } from '../../../core/script';
import { pathExists } from '../../../util/files';
import { firstMessage } from '../../diagnoses/rule';
import { GOLDEN_NAME } from '../../diagnoses/update/new-golden';
import { notInArchive } from '../../diagnoses/update/not-updated';
import { TREE_CONTENT_REFUSALS, treeEntryFault } from '../../diagnoses/update/tree-content';
import { ArchiveGoldens } from '../../update/archive-goldens';
import type { GoldenFiles } from '../../update/golden-files';
import type { GoldenComparison } from '../../update/proposal';
import { exactly } from '../../update/readings';
import type { CompareArgs } from './cmpmatch';
import type { TreeComparison, TreeEntry } from './tree-comparison';

const MOST_NAMED = 10;

/** Why the sections under `want` are not an update's to change, if they are not. */
export function whyNotUpdatable(
  script: Script,
  { got, want }: CompareArgs,
  entries: readonly TreeEntry[],
): string | undefined {
  const { ts, streams, steps } = script;
  if (!mustSucceed(steps.line)) return notInArchive(want);
  const { sections } = ArchiveGoldens.of(script);
  const wantDir = path.resolve(ts.mkAbs(want));
  const foreign = entries.find(
    (one) => one.state !== 'same' && one.wantKind && !sections.has(ts.mkAbs(one.want)),
  );
  if (foreign) return notInArchive(foreign.want);
  const isGolden = (dir: string): boolean => GOLDEN_NAME.test(path.basename(dir));
  if (isGolden(got) && !isGolden(want) && sections.below(ts.mkAbs(got)).length > 0)
    return `the golden folder comes second, so nothing was updated: write "cmptree ${want} ${got}"`;
  if (sections.below(wantDir).length > 0) return undefined;
  if (pathExists(wantDir) && !isGolden(want))
    return `no section of the script lies under ${want}, so it was not updated`;
  const reason = sections.whyNotNew(wantDir, [streams.stdout]);
  return reason && `${want} was not added to the script: ${reason}`;
}

/** Adds, changes and removes sections, or refuses and touches none. */
export async function updateTree(
  { files, transcript, findings, steps }: Script,
  golden: GoldenFiles,
  comparison: TreeComparison,
  entries: readonly TreeEntry[],
): Promise<void> {
  const changes: { compared: GoldenComparison; matches: boolean; warnings: readonly string[] }[] =
    [];
  const refusals: string[] = [];
  const notices: string[] = [];
  for (const entry of entries) {
    await comparison.pause();
    const { got, want, state, gotKind } = entry;
    if (!gotKind || (state === 'same' && gotKind !== 'file')) continue;
    const fault = state === 'same' ? undefined : treeEntryFault(want, gotKind);
    if (fault) {
      refusals.push(`${got} ${fault}`);
      continue;
    }
    const { actual, found, match } = await comparison.contentsOf(entry);
    const rewritten = match && (await comparison.wildcards?.rewrite(match, found, want));
    if (rewritten) comparison.wildcards?.keep(rewritten.captures);
    notices.push(...(rewritten?.notices ?? []));
    const compared = {
      want,
      actual,
      found,
      reading: rewritten?.reading ?? exactly(actual),
      isOfTree: true,
    };
    const matches = state === 'same' && !rewritten?.isChanged;
    const warnings = rewritten?.warnings.map((warning) => `in ${want}, ${warning}`) ?? [];
    if (state === 'extra') golden.allowNew(files.mkAbs(want));
    changes.push({ compared, matches, warnings });
    const [refusal] = matches
      ? []
      : firstMessage(TREE_CONTENT_REFUSALS, { ...golden.preview(compared), data: actual });
    if (refusal) refusals.push(`${got} ${refusal}`);
  }
  if (refusals.length > 0) {
    for (const refusal of refusals.slice(1, MOST_NAMED)) transcript.line(refusal);
    const others =
      refusals.length > 1 ? ` (an archive cannot hold ${refusals.length} of the files)` : '';
    throw new Fault(`cannot update ${comparison.call.want}: ${refusals[0]}${others}`);
  }
  golden.remove(entries.filter(({ state }) => state === 'missing').map(({ want }) => want));
  for (const { compared, matches, warnings } of changes) {
    golden.accept(compared, matches);
    findings.warn(steps.line.number, ...warnings);
  }
  findings.notice(steps.line.number, ...notices);
  golden.noteTree(comparison.call.want);
}
