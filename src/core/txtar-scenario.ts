import { Archive } from '../features/diagnoses/archive/archive';
import type { Sections } from '../features/update';
import { withFinalNewline } from '../util/bytes';
import { playScript } from './dispatch/play-script';
import type { Outline, Scenario } from './scenario';
import type { Script } from './script';
import type { Source } from './source-file';
import { findSections, type Section } from './txtar/markers';
import { unpackFiles } from './unpack';

// Loaded on first use: a script that passes needs none of it.
const goldens = (): typeof import('../features/update') => require('../features/update');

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
    const files = this.#sections.map(({ name, start, end }) => ({
      name,
      data: withFinalNewline(this.source.data.subarray(start, end)),
    }));
    const paths = unpackFiles(script, files);
    const { settings, workDir } = script;
    let known: Sections | undefined;
    const sections = (): Sections => {
      known ??= new (goldens().Sections)(this.#archive(script), paths, workDir);
      return known;
    };
    script.files.sections = sections;
    if (settings.updateScripts || settings.expand)
      script.files.golden = new (goldens().GoldenFiles)(script, sections());
  }

  play(script: Script): Promise<void> {
    return playScript(script, this.#archive(script));
  }

  pendingUpdate(script: Script): (() => void) | undefined {
    const { golden, sections } = script.files;
    return golden && sections && goldens().pendingUpdate(script, golden, sections(), this.source);
  }

  #archive({ settings }: Script): Archive {
    const isCommand = (name: string): boolean => settings.registry.commands.has(name);
    return new Archive(this.source.data, this.#firstLine, isCommand, this.#sections);
  }
}
