import { withFinalNewline } from '../../text/bytes';
import { findSections, type Section } from '../../txtar/markers';
import { playScript } from '../dispatch/play-script';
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

  constructor(
    private readonly source: Source,
    placement: Placement = { text: source.data, firstLine: 1 },
  ) {
    this.text = placement.text;
    this.#firstLine = placement.firstLine;
    this.#sections = findSections(source.data);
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

  play(script: Script): Promise<void> {
    return playScript(script, this.source.data, this.#firstLine);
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
