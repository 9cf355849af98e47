import path from 'node:path';
import type { Surroundings } from '../../features/diagnoses/line/call';
import { readFile, tryStat } from '../../util/files';
import { quoteMeta } from '../../util/go-strings';
import { pathsBelow } from '../../util/paths-below';
import type { WorkFiles } from '../state/files';
import type { Streams } from '../state/streams';
import type { Variables } from '../state/variables';

const MOST_PATHS = 5000;

export interface SurroundingsParts {
  readonly variables: Pick<Variables, 'get'>;
  readonly files: Pick<WorkFiles, 'workDir' | 'mkAbs'>;
  readonly streams: Pick<Streams, 'named'>;
}

export const assigns = (script: string, name: string): boolean =>
  new RegExp(`[\\s']${quoteMeta(name)}=`).test(script);

/** A running script's state, for the rules. `script` is the text of its commands. */
export function liveSurroundings(
  { variables, files, streams }: SurroundingsParts,
  script: string,
): Surroundings {
  return {
    getenv: (name) => variables.get(name),
    isAssigned: (name) => assigns(script, name),
    mkAbs: (file) => path.resolve(files.mkAbs(file)),
    stream: (name) => streams.named(name),
    contentOf(file) {
      // Not a pipe, whose content a look would use up.
      return tryStat(files.mkAbs(file))?.isFile() ? tryRead(files.mkAbs(file)) : undefined;
    },
    paths: () => pathsBelow(files.workDir, MOST_PATHS),
  };
}

function tryRead(file: string): Buffer | undefined {
  try {
    return readFile(file);
  } catch {
    return undefined;
  }
}
