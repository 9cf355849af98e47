import { nearMarker } from '../../diagnoses/archive/near-marker';
import { countNewlines, splitLines, toText, withFinalNewline } from '../../text/bytes';
import { findSections, type Section } from '../../txtar/markers';
import { runLine } from '../dispatch/run-line';
import type { Source } from '../files/source-file';
import { unpackFiles } from '../files/unpack';
import type { Script } from '../script';
import type { Outline, Scenario } from './scenario';

/** Where a script lies that is only a part of its file. */
export interface Placement {
  readonly text: Buffer;
  readonly firstLine: number;
}

/** A txtar archive as a test: commands on top, files below. */
export class TxtarScenario implements Scenario {
  readonly text: Buffer;
  readonly #firstLine: number;
  readonly #sections: readonly Section[];
  readonly #lines: readonly string[];

  constructor(
    private readonly source: Source,
    placement: Placement = { text: source.data, firstLine: 1 },
  ) {
    this.text = placement.text;
    this.#firstLine = placement.firstLine;
    this.#sections = findSections(source.data);
    this.#lines = splitLines(toText(source.data.subarray(0, this.#sections[0]?.markerStart)));
  }

  outline(): Outline {
    return { findings: [], script: { data: this.source.data, firstLine: this.#firstLine } };
  }

  unpack(script: Script): void {
    const files = this.#sections.map((section) => ({
      ...section,
      data: withFinalNewline(this.source.data.subarray(section.start, section.end)),
    }));
    const paths = unpackFiles(script, files);
    if (!script.settings.updateScripts) return;
    const { GoldenFiles } =
      require('../golden/golden-files') as typeof import('../golden/golden-files');
    script.files.golden = new GoldenFiles(script, files, paths);
  }

  async play(script: Script): Promise<void> {
    let hasCommands = false;
    for (const [index, line] of this.#lines.entries()) {
      if (!script.steps.proceeds) break;
      const text = line.endsWith('\n') ? line.slice(0, -1) : line;
      if (text.startsWith('#')) script.transcript.beginPhase(text);
      if (/^[ \t\r]*(?:#|$)/.test(text)) continue;
      hasCommands = true;
      await runLine(script, this.#firstLine + index, text);
    }
    const archive = { data: this.source.data, firstLine: this.#firstLine };
    const [near] = script.findings.failed ? nearMarker.check(archive) : [];
    if (near) script.findings.hints.add(`line ${near.line}, ${near.message}`);
    const [first] = this.#sections;
    if (hasCommands || !first) return;
    script.findings.warn(
      this.#firstLine + countNewlines(this.source.data.subarray(0, first.markerStart)),
      'the script has files but no commands; commands go above the first "-- name --" line',
    );
  }

  save(script: Script): boolean {
    const updates = script.files.golden?.updates();
    if (!updates?.size) return false;
    const { data } = this.source;
    const parts: Buffer[] = [];
    let copied = 0;
    for (const { name, start, end } of this.#sections) {
      const content = updates.get(name);
      if (!content) continue;
      // The last marker may lack its newline.
      parts.push(withFinalNewline(data.subarray(copied, start)), content);
      copied = end;
    }
    this.source.save(Buffer.concat([...parts, data.subarray(copied)]));
    return true;
  }
}
