// The part of a comparison that is about its golden file.

import type { GoldenFiles } from '../../features/update/golden-files';
import { errorMessage } from '../../util/errors';
import type { Internals } from '../dispatch/entries';
import { Mismatch, Stale } from '../errors';

// Loaded on first use: a comparison that passes has no need of it.
const isMendable = (engine: Internals, got: string, want: string): boolean =>
  (
    require('../../features/update/for-commands') as typeof import('../../features/update/for-commands')
  ).isMendable(engine, got, want);

/** The script's golden files, if this line's differences are to be written to them. */
export function updating({
  files: { golden },
  line,
}: Pick<Internals, 'files' | 'line'>): GoldenFiles | undefined {
  return golden?.mode.updateScripts && line.expects === 'success' ? golden : undefined;
}

/** The content of `want`. Undefined if an update is about to make the file. */
export async function readGolden(
  engine: Internals,
  command: string,
  got: string,
  want: string,
): Promise<Buffer | undefined> {
  const { files, streams, line } = engine;
  if (streams.named(want))
    engine.hint(`only the first argument can be a stream: write "${command} ${want} ${got}"`);
  const golden = line.expects === 'failure' ? undefined : files.golden;
  try {
    return await (golden?.read(files.mkAbs(want)) ?? files.load(want));
  } catch (error) {
    if (
      !errorMessage(error).endsWith('no such file or directory') ||
      !isMendable(engine, got, want)
    )
      throw error;
    if (updating(engine)) return undefined;
    throw new Stale(errorMessage(error));
  }
}

export function mismatch(engine: Internals, got: string, want: string, message: string): Mismatch {
  return isMendable(engine, got, want) ? new Stale(message) : new Mismatch(message);
}
