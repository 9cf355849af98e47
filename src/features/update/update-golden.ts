import type { Variables } from '../../core/state/variables';
import { type Bytes, EMPTY, toBuffer } from '../../util/bytes';
import { readFile } from '../../util/files';
import { type Comparer, isMendable } from './for-commands';
import { asGiven } from './readings';
import { exists } from './sections';

export interface UpdateParts {
  readonly internals: Comparer & { readonly variables: Pick<Variables, 'snapshot'> };
  readonly findings: { isStale: boolean };
}

/** `ts.updateGolden`. */
export function updateGolden(
  parts: UpdateParts,
  got: string,
  want: string,
  content: Bytes,
  expands: boolean,
): boolean {
  const { internals, findings } = parts;
  const { files, variables } = internals;
  if (!isMendable(internals, got, want)) return false;
  const [file, actual] = [files.mkAbs(want), toBuffer(content)];
  files.golden?.noteRead(file);
  const found = exists(file) ? readFile(file) : undefined;
  const matches = found?.equals(actual) ?? false;
  if (!files.golden?.mode.updateScripts) {
    findings.isStale ||= !matches;
    return false;
  }
  const reading = asGiven(actual, expands ? variables.snapshot() : undefined);
  return files.golden.accept({ spelling: want, actual, found: found ?? EMPTY, reading }, matches);
}
