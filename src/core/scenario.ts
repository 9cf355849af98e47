import { toText, withFinalNewline } from '../util/bytes';
import { playLines } from './play';
import type { Script } from './script';
import type { Source } from './source-file';
import { unpackFiles } from './state/files';
import { findSections } from './txtar/markers';

/** A remark about a line of a file. */
export interface Finding {
  readonly line: number;
  readonly message: string;
  /** It may well be meant, and so fails neither `strict` nor `-check`. */
  readonly isNotice?: boolean;
}

/** What can be known of a test without running it. */
export interface Outline {
  /** The format's own faults and warnings. */
  readonly findings: readonly Finding[];
  /** Its script, if it is one, and the line of the file on which that starts. */
  readonly script?: { readonly data: Buffer; readonly firstLine: number };
  /** The names of the variables that the format sets for the script. */
  readonly variables?: readonly string[];
}

/** What a file format does with a script. The core does all that formats share. */
export interface Scenario {
  /** The whole file as UTF-8, from which failures quote their lines. */
  readonly text: Buffer;
  /** The test's own limit in milliseconds, in place of the suite's. */
  readonly timeout?: number;
  /** In place of a new work directory. It is not removed. */
  readonly workDir?: string;
  /** In place of all the usual set-up, of which `unpack` is one step. */
  setUp?(script: Script, scenario: Scenario): unknown;
  /** For `-check`. It must start nothing and write nothing. */
  outline(): Outline;
  /** Puts the test's files in `$WORK`, before the `setup` hook. */
  unpack(script: Script): unknown;
  /** Runs each step through `script.steps.run`, for as long as `script.steps.proceeds`. */
  play(script: Script): Promise<void>;
  /** If `play` has collected changes to the test's file, the function that stores them. */
  pendingUpdate?(script: Script): (() => void) | undefined;
}

/** Where a script lies that is only a part of its file. */
export interface Placement {
  readonly text: Buffer;
  readonly firstLine: number;
}

/** A txtar archive as a test: commands on top, files below. */
export class TxtarScenario implements Scenario {
  readonly text: Buffer;
  readonly #firstLine: number;

  constructor(
    private readonly source: Source,
    placement: Placement = { text: source.data, firstLine: 1 },
  ) {
    this.text = placement.text;
    this.#firstLine = placement.firstLine;
  }

  outline(): Outline {
    return { findings: [], script: { data: this.source.data, firstLine: this.#firstLine } };
  }

  unpack(script: Script): void {
    const { source } = this;
    const sections = findSections(source.data);
    const files = sections.map(({ name, start, end }) => ({
      name,
      data: withFinalNewline(source.data.subarray(start, end)),
    }));
    const commands = toText(source.data.subarray(0, sections[0]?.markerStart));
    const paths = unpackFiles(script, files);
    script.archive = { source, firstLine: this.#firstLine, commands, paths };
  }

  play(script: Script): Promise<void> {
    return playLines(script, script.archive?.commands ?? '', this.#firstLine);
  }

  pendingUpdate(script: Script): (() => void) | undefined {
    return script.goldens.pendingUpdate();
  }
}
