/** What becomes of an expected line (`old`): kept, replaced by `text` or dropped. Or a new line. */
export interface Revision {
  readonly old?: number;
  readonly isKept?: boolean;
  readonly text?: string;
  /** For a new line: the expected line that has moved here. */
  readonly from?: number;
}

/** A line of expected output, without its prefix, and its index among the lines of the text. */
export interface ExpectedLine {
  readonly index: number;
  readonly text: string;
}

/** The expected lines once they are revised. */
export function revisedLines(old: readonly string[], revisions: readonly Revision[]): string[] {
  return revisions.flatMap(
    (revision) => (revision.isKept ? old[revision.old as number] : revision.text) ?? [],
  );
}

/** One list of revisions for two in a row, where the second is about the result of the first. */
export function composeRevisions(
  first: readonly Revision[],
  second: readonly Revision[],
): readonly Revision[] {
  if (second.length === 0) return first;
  const staying = first.filter(({ isKept, text }) => isKept || text !== undefined);
  const later = second.flatMap((revision) => {
    const earlier = revision.old === undefined ? undefined : staying[revision.old];
    if (!earlier) return [revision];
    if (revision.isKept) return [earlier];
    return earlier.old === undefined && revision.text === undefined
      ? []
      : [{ ...revision, old: earlier.old }];
  });
  return [...later, ...first.filter(({ isKept, text }) => !isKept && text === undefined)];
}

/** Changes to the lines of a text, by their indexes before any change. */
export class LineEdits {
  readonly #replaced = new Map<number, string | undefined>();
  readonly #added = new Map<number, string[]>();

  get isEmpty(): boolean {
    return this.#replaced.size + this.#added.size === 0;
  }

  /** A value may be printed first, and only later be put in a variable that `redact` names. */
  requireNoSecret(secrets: { hide(text: string): string }): void {
    const newLines = [...this.#replaced.values(), ...this.#added.values()].flat();
    if (newLines.every((line = '') => secrets.hide(line) === line)) return;
    throw new Error('the new output holds a redacted value; put a wildcard in its place');
  }

  /** With no text, removes the line. */
  replace(index: number, text?: string): void {
    this.#replaced.set(index, text);
  }

  addAfter(index: number, text: string): void {
    const added = this.#added.get(index) ?? [];
    added.push(text);
    this.#added.set(index, added);
  }

  /** Revises one stream's lines where they are. Lines that come before them all follow `anchor`. */
  revise(
    old: readonly ExpectedLine[],
    revisions: readonly Revision[],
    anchor: number,
    format: (text: string) => string,
  ): void {
    let previous = anchor;
    for (const revision of revisions) {
      const text = revision.text === undefined ? undefined : format(revision.text);
      const index = revision.old === undefined ? undefined : old[revision.old]?.index;
      if (index === undefined) this.addAfter(previous, text ?? '');
      else if (!revision.isKept) this.replace(index, text);
      previous = index ?? previous;
    }
  }

  /** The lines that stand in the place of one. `finish` is applied to those that are new. */
  linesAt(index: number, line: string, finish = (text: string): string => text): string[] {
    const added = (this.#added.get(index) ?? []).map(finish);
    if (!this.#replaced.has(index)) return [line, ...added];
    const replacement = this.#replaced.get(index);
    return replacement === undefined ? added : [finish(replacement), ...added];
  }
}
