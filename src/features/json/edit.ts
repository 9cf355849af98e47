// Writes changes into a golden file of JSON, and keeps its layout.
import { type JsonDocument, type JsonMember, type JsonNode, sourceOf } from './read';

/** What becomes of a value of the old text. `now` is always a part of the program's document. */
export type JsonEdit =
  | { readonly kind: 'keep' }
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'fresh'; readonly now: JsonNode }
  | { readonly kind: 'members'; readonly members: readonly MemberEdit[] };

export type MemberEdit =
  { readonly was: JsonMember; readonly edit: JsonEdit } | { readonly now: JsonMember };

export const KEEP: JsonEdit = { kind: 'keep' };

/** Deeper values are written on one line, or the file's size would be quadratic. */
const WIDEST_MARGIN = 200;

export class JsonEditor {
  /** One step of indentation, as the old text has it. */
  readonly #step: string;
  readonly #hasLines: boolean;

  /** `spell` writes a string or a number of `actual` for the golden file. */
  constructor(
    private readonly old: string,
    private readonly actual: JsonDocument,
    private readonly spell: (token: string, isKey: boolean) => string,
  ) {
    this.#step = /\n([ \t]+)/.exec(old)?.[1] ?? '  ';
    this.#hasLines = old.trim().includes('\n');
  }

  /** The whole text. With no `root`, the old one has nothing to keep. */
  apply(root: JsonNode | undefined, edit: JsonEdit): string {
    if (!root) return `${this.#fresh(this.actual.root, '\n')}\n`;
    return this.old.slice(0, root.start) + this.#value(root, edit) + this.old.slice(root.end);
  }

  #value(was: JsonNode, edit: JsonEdit): string {
    if (edit.kind === 'keep') return sourceOf(this.old, was);
    if (edit.kind === 'text') return edit.text;
    if (edit.kind === 'members') return this.#container(was, edit.members);
    if (!edit.now.members) return this.#fresh(edit.now, '');
    const line = this.old.slice(this.old.lastIndexOf('\n', was.start) + 1, was.start);
    return this.#fresh(
      edit.now,
      this.#hasLines || line === '' ? `\n${/^[ \t]*/.exec(line)?.[0]}` : '',
    );
  }

  /** A value in the program's own order. `margin` starts its lines; if empty, it has only one. */
  #fresh(node: JsonNode, outer: string): string {
    const { text } = this.actual;
    if (!node.members) return this.spell(sourceOf(text, node), false);
    const margin = outer.length > WIDEST_MARGIN || node.members.length === 0 ? '' : outer;
    const inner = margin && margin + this.#step;
    const members = node.members.map((member) => this.#freshMember(member, inner));
    return `${text[node.start]}${inner}${members.join(`,${inner || ' '}`)}${margin}${text[node.end - 1]}`;
  }

  #freshMember({ key, value }: JsonMember, margin: string): string {
    return (
      (key ? `${this.spell(sourceOf(this.actual.text, key), true)}: ` : '') +
      this.#fresh(value, margin)
    );
  }

  #container(was: JsonNode, edits: readonly MemberEdit[]): string {
    const { old } = this;
    const before = was.members ?? [];
    const [first, last] = [before[0], before.at(-1)] as [JsonMember, JsonMember];
    if (edits.length === 0) return `${old[was.start]}${old[was.end - 1]}`;
    const opening = old.slice(was.start, first.start);
    const margin = /\n[ \t]*$/.exec(opening)?.[0] ?? '';
    const separators = before
      .slice(1)
      .map(({ start }, index) => old.slice(before[index]?.value.end, start));
    const members = edits.map((one, index) => {
      const separator =
        index === 0 ? '' : (separators[index - 1] ?? separators.at(-1) ?? `,${margin || ' '}`);
      if ('now' in one) return separator + this.#freshMember(one.now, margin);
      return (
        separator +
        old.slice(one.was.start, one.was.value.start) +
        this.#value(one.was.value, one.edit)
      );
    });
    return opening + members.join('') + old.slice(last.value.end, was.end);
  }
}

/** Whether a golden file that is not JSON has more in it than a placeholder or old output. */
export const hasOwnText = (text: string): boolean =>
  /\$[{A-Za-z_]|\[\.\.\]|\{\.\.\.\}|\{\{\w/.test(text) ||
  /\/\/|\/\*|#/.test(text.replace(/"(?:[^"\\\n]|\\.){0,1000}"/g, ''));
