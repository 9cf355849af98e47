// What every comparison asks before it fails: would an update mend this, and is this one?

import type { WorkFiles } from '../../core/state/files';
import type { Streams } from '../../core/state/streams';
import type { Line } from '../../core/steps/steps';
import { notInArchive } from '../diagnoses/update/not-updated';
import { exists } from './sections';

export interface Comparer {
  readonly line: Pick<Line, 'expects'>;
  readonly files: Pick<WorkFiles, 'mkAbs' | 'golden' | 'sections'>;
  readonly streams: Pick<Streams, 'named'>;
  hint(...texts: readonly string[]): void;
}

/**
 * Whether an update can make the comparison pass: `want` is a section, or is to become one. While
 * updating, a hint says why not. After `!` or `?` a difference is no fault, so none is mended.
 */
export function isMendable(
  { line, files, streams, hint }: Comparer,
  got: string,
  want: string,
): boolean {
  const sections =
    line.expects === 'success' && !streams.named(want) ? files.sections?.() : undefined;
  if (!sections) return false;
  const file = files.mkAbs(want);
  const golden = files.golden?.mode.updateScripts ? files.golden : undefined;
  const refuse = (reason: string): false => {
    if (golden) hint(reason);
    return false;
  };
  if (exists(file)) return sections.has(file) || refuse(notInArchive(want));
  if (sections.has(file))
    return refuse(`the script has removed or moved ${want}, so it was not updated`);
  const output = [streams.named('stdout'), streams.named('stderr')].flatMap((data) => data ?? []);
  const reason = streams.named(got)
    ? sections.whyNotNew(file, output)
    : "a golden file is made only for a stream, since of two files either may be the program's";
  const name = sections.markerName(file);
  const mend = name.startsWith('../')
    ? ''
    : `; if it is a golden file, add the line "-- ${name} --"`;
  if (reason) return refuse(`${want} was not added to the script: ${reason}${mend}`);
  golden?.allowNew(file);
  return true;
}
