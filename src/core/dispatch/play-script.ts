import type { Archive } from '../../features/diagnoses/archive/archive';
import { archiveWarnings } from '../../features/diagnoses/archive/warnings';
import { splitLines } from '../../util/bytes';
import { type LineParts, LineRunner } from '../play';
import type { Findings } from '../state/findings';
import type { Transcript } from '../state/transcript';
import type { Steps } from '../steps/steps';
import { liveSurroundings, type SurroundingsParts } from './surroundings';

export type PlayParts = LineParts &
  SurroundingsParts & {
    readonly steps: Pick<Steps, 'proceeds'>;
    archive: { readonly commands: string } | undefined;
    readonly transcript: Pick<Transcript, 'beginPhase'>;
    readonly findings: Pick<Findings, 'failed' | 'warn'>;
  };

/** Runs the commands of an archive. */
export async function playScript(parts: PlayParts, archive: Archive): Promise<void> {
  const { steps, transcript, findings } = parts;
  parts.archive = { commands: archive.script };
  const runner = new LineRunner(parts, liveSurroundings(parts, archive.script));
  for (const [index, line] of splitLines(archive.script).entries()) {
    if (!steps.proceeds) break;
    const text = line.endsWith('\n') ? line.slice(0, -1) : line;
    if (text.startsWith('#')) transcript.beginPhase(text);
    if (!/^[ \t\r]*(?:#|$)/.test(text)) await runner.run(archive.firstLine + index, text);
  }
  if (!findings.failed) {
    for (const { line, message } of archiveWarnings(archive)) findings.warn(line, message);
    return;
  }
  const { archiveHints } =
    require('../../features/diagnoses/archive/hints') as typeof import('../../features/diagnoses/archive/hints');
  for (const hint of archiveHints(archive)) findings.hints.add(hint);
}
