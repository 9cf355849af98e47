// How a document differs from its golden file: as sentences, and as the edit that an update makes.
import { type JsonEdit, KEEP, type MemberEdit } from '../../json/edit';
import { type JsonMember, type JsonNode, sourceOf } from '../../json/read';
import type { Captures } from '../matcher';
import type { Pausable } from '../pausable';
import { toParts } from '../placeholders';
import { ESCAPED, joinTexts, type Part } from '../template';
import { keepWildcards } from '../update/keep-wildcards';
import { type Reviser, spell } from '../update/revise';
import { pairItems } from './items';
import { ANY_VALUE, type JsonMatcher, KEY_WILDCARD, parseString } from './matcher';

const LONGEST_SHOWN = 80;

const below = (path: string, key: string): string =>
  /^[A-Za-z_$][\w$]*$/.test(key)
    ? `${path}${path && '.'}${key}`
    : `${path}[${JSON.stringify(key)}]`;

export class JsonDifferences {
  readonly found: string[] = [];
  /** Golden values with wildcards that an update would replace with plain ones. */
  readonly replaced: string[] = [];
  /** Items between gaps that are gone. An update writes out the `shown` items that the gaps hide. */
  readonly gone: { readonly source: string; readonly shown: number }[] = [];

  /** `hide` takes the secrets out of a value before it is cut short. */
  constructor(
    private readonly json: JsonMatcher,
    private readonly reviser: Reviser,
    private captures: Captures,
    private readonly hide: (text: string) => string,
  ) {}

  *edit(want: JsonNode, got: JsonNode, path = ''): Pausable<JsonEdit> {
    const { json } = this;
    const kind = json.kindOf(want, got);
    if (kind === '{' && want.members?.length) return yield* this.#object(want, got, path);
    const after = yield* json.fits(want, got, this.captures);
    this.captures = after ?? this.captures;
    if (after) return KEEP;
    if (kind === '[' && want.members?.length)
      return yield* this.#array(want.members, got.members ?? [], path);
    this.#note(path, `got ${this.#shown('got', got)}, want ${this.#shown('want', want)}`);
    const line = kind === '"' ? JSON.parse(sourceOf(json.got.text, got)) : undefined;
    const kept =
      line !== undefined &&
      keepWildcards({
        ...this.reviser,
        template: json.templateOf(want),
        line,
        captures: this.captures,
      });
    if (kept) return { kind: 'text', text: this.#string(kept) };
    if (/\[\.\.\]|\{\.\.\.\}|\{\{/.test(sourceOf(json.want.text, want)))
      this.replaced.push(this.#shown('want', want));
    return { kind: 'fresh', now: got };
  }

  /** A new value of the program's, as the golden file must spell it. */
  readonly spell = (token: string, isKey: boolean): string => {
    if (token[0] !== '"') return token;
    if (token === ANY_VALUE && !isKey) return JSON.stringify(`\\{...}${ESCAPED}`);
    const parts = toParts(JSON.parse(token), this.reviser.placeholders);
    const isPlainKey =
      isKey && !KEY_WILDCARD.test(token) && parts.every(({ kind }) => kind === 'text');
    return isPlainKey ? token : this.#string(parts);
  };

  /** JSON has escapes of its own, so ours are only for text that would be read as a wildcard. */
  #string(given: readonly Part[]): string {
    const parts = joinTexts(given);
    const plain = parts.map((part) => (part.kind === 'text' ? part.text : part.source)).join('');
    const read = parseString(plain, this.reviser.vocabulary);
    const kinds = (some: readonly Part[]): string => some.map(({ kind }) => kind === 'text').join();
    const isPlain =
      read.regexp === undefined &&
      !read.source.endsWith(ESCAPED) &&
      kinds(read.parts) === kinds(parts);
    return JSON.stringify(
      (isPlain && process.platform !== 'win32') || (isPlain && parts.length < 2)
        ? plain
        : spell(parts, this.reviser),
    );
  }

  *#object(want: JsonNode, got: JsonNode, path: string): Pausable<JsonEdit> {
    const { json } = this;
    const { wanted, actual, captures } = yield* json.matchKeys(want, got, this.captures);
    this.captures = captures;
    const edits = new Map<JsonMember, JsonEdit>(
      want.members?.filter(json.isGap).map((gap) => [gap, KEEP]),
    );
    const takesMore = edits.size > 0;
    for (const [key, was] of wanted) {
      const now = actual.get(key);
      if (now) edits.set(was, yield* this.edit(was.value, now.value, below(path, key)));
      else this.#note(below(path, key), `missing, want ${this.#shown('want', was.value)}`);
    }
    const extra = [...actual].filter(([key]) => !wanted.has(key));
    const missing = [...wanted].find(([key]) => !actual.has(key));
    // The key may have been renamed, and the gap would hide that.
    if (takesMore && missing)
      this.gone.push({ source: below(path, missing[0]), shown: extra.length });
    const members = (want.members ?? []).flatMap((was): MemberEdit[] => {
      const edit = edits.get(was);
      return edit && !(missing && json.isGap(was)) ? [{ was, edit }] : [];
    });
    for (const [key, now] of takesMore && !missing ? [] : extra) {
      if (!takesMore) this.#note(below(path, key), `unexpected ${this.#shown('got', now.value)}`);
      members.push({ now });
    }
    const isSame =
      members.length === want.members?.length &&
      members.every((one) => 'edit' in one && one.edit === KEEP);
    return isSame ? KEEP : { kind: 'members', members };
  }

  *#array(
    wanted: readonly JsonMember[],
    items: readonly JsonMember[],
    path: string,
  ): Pausable<JsonEdit> {
    const { json } = this;
    const known = this.found.length;
    const { places, inserted } = yield* pairItems(json, wanted, items, this.captures);
    const owners = new Map(places.map((got, want) => [got, want]));
    const edits = new Map<number, MemberEdit>();
    const missing: JsonMember[] = [];
    for (const [want, was] of wanted.entries()) {
      const now = items[places[want] ?? -1];
      if (json.isGap(was)) continue;
      if (now)
        edits.set(want, {
          was,
          edit: yield* this.edit(was.value, now.value, `${path}[${places[want]}]`),
        });
      else missing.push(was);
    }
    for (const { value } of missing)
      this.#note(path, `no item matches ${this.#shown('want', value)}`);
    const gapMember = wanted.find(json.isGap);
    if (gapMember && missing[0])
      this.gone.push({
        source: this.#shown('want', missing[0].value),
        shown: items.length - edits.size,
      });
    const gap = gapMember && missing.length === 0 ? { was: gapMember, edit: KEEP } : undefined;

    const members: MemberEdit[] = [];
    const addGap = (): unknown => gap && members.at(-1) !== gap && members.push(gap);
    const isGapAt = (want: number): boolean => !!wanted[want] && json.isGap(wanted[want]);
    // In any order, the golden file keeps its own.
    if (json.options.isUnordered)
      for (const want of wanted.keys())
        edits.has(want) ? members.push(edits.get(want) as MemberEdit) : isGapAt(want) && addGap();
    for (const [got, now] of items.entries()) {
      const want = owners.get(got) ?? -1;
      const edit = edits.get(want);
      if (!edit && (!gap || inserted.has(got))) {
        if (!gapMember || gap)
          this.#note(`${path}[${got}]`, `unexpected ${this.#shown('got', now.value)}`);
        members.push({ now });
      } else if (!json.options.isUnordered) {
        if (!edit || isGapAt(want - 1)) addGap();
        if (edit) members.push(edit);
        if (edit && isGapAt(want + 1)) addGap();
      }
    }
    if (this.found.length === known)
      this.#note(path, 'the items are in another order; -unordered allows that');
    return { kind: 'members', members };
  }

  #note(path: string, what: string): void {
    this.found.push(`${path || 'the top'}: ${what}`);
  }

  #shown(side: 'want' | 'got', node: JsonNode): string {
    const text = this.hide(sourceOf(this.json[side].text, node))
      .slice(0, 20 * LONGEST_SHOWN)
      .replace(/\s*\n\s*/g, ' ');
    return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}...` : text;
  }
}
