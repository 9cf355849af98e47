// Matches JSON against a golden file in which strings have wildcards, and "{...}" is any value.
import { addTo } from '../../../util/maps';
import { type JsonDocument, type JsonMember, type JsonNode, sourceOf } from '../../json/read';
import { canonicalScalar } from '../../json/value';
import type { CompareOptions } from '../comparison';
import type { Captures } from '../matcher';
import { type LineGroup, Pairing } from '../pairing';
import { type Pausable, runToEnd } from '../pausable';
import { joinTexts, parseTemplate, type Template, textPart, type Vocabulary } from '../template';

export const ANY_VALUE = '"{...}"';
const MORE_KEYS = '"..."';
/** Keys are often paths, so `/text/` is no pattern there. */
export const KEY_WILDCARD = /\[|\{\{/;
const MAY_VARY = /[[{/]| \(esc\)"$/;

/** Unlike a line, a string keeps the blanks at its end. */
export function parseString(text: string, vocabulary: Vocabulary): Template {
  const template = parseTemplate(text, vocabulary);
  const parts = joinTexts([...template.parts, textPart(text.slice(template.source.length))]);
  return { ...template, isGap: false, parts };
}

/** The strings of a golden file that may have wildcards. */
export function templatesIn({ text, root }: JsonDocument, vocabulary: Vocabulary): Template[] {
  const nodes = [root];
  for (const { members = [] } of nodes)
    for (const { key, value } of members)
      nodes.push(...(key && sourceOf(text, key).includes('{{') ? [key, value] : [value]));
  return nodes
    .map(({ start, end, members }) => (members ? '' : text.slice(start, end)))
    .filter((token) => /^"\/|\{\{/.test(token))
    .map((token) => parseString(JSON.parse(token), vocabulary));
}

export class JsonMatcher {
  readonly #templates = new Map<JsonNode, Template>();

  constructor(
    readonly want: JsonDocument,
    readonly got: JsonDocument,
    readonly options: CompareOptions,
  ) {}

  /** The captures after a match. */
  *fits(want: JsonNode, got: JsonNode, captures: Captures): Pausable<Captures | undefined> {
    if (this.options.matcher.needsPause()) yield;
    if (this.isAny(want)) return captures;
    const kind = this.kindOf(want, got);
    if (kind === '{') return yield* this.#objectFits(want, got, captures);
    if (kind === '[')
      return yield* this.options.isUnordered
        ? this.#fitInAnyOrder(want, got, captures)
        : this.#fitInOrder(want, got, captures);
    if (want.members || got.members) return undefined;
    const [written, token] = [sourceOf(this.want.text, want), sourceOf(this.got.text, got)];
    if (kind === '"')
      return this.options.matcher.line(this.templateOf(want), JSON.parse(token), captures);
    return canonicalScalar(written) === canonicalScalar(token) ? captures : undefined;
  }

  isAny(want: JsonNode): boolean {
    return (
      want.end - want.start === ANY_VALUE.length && sourceOf(this.want.text, want) === ANY_VALUE
    );
  }

  /** It stands for further keys, or for a run of items. */
  readonly isGap = ({ key, value }: JsonMember): boolean =>
    this.isAny(value) && (!key || sourceOf(this.want.text, key) === MORE_KEYS);

  /** The first character, if the two start alike. */
  kindOf(want: JsonNode, got: JsonNode): string | undefined {
    return this.want.text[want.start] === this.got.text[got.start]
      ? this.got.text[got.start]
      : undefined;
  }

  templateOf(want: JsonNode): Template {
    const template =
      this.#templates.get(want) ??
      parseString(JSON.parse(sourceOf(this.want.text, want)), this.options.vocabulary);
    this.#templates.set(want, template);
    return template;
  }

  /** Of two members with one key, the later counts. */
  byKey(side: 'want' | 'got', { members = [] }: JsonNode): Map<string, JsonMember> {
    const keyed = side === 'want' ? members.filter((member) => !this.isGap(member)) : members;
    return new Map(
      keyed.map((member) => [
        JSON.parse(sourceOf(this[side].text, member.key as JsonNode)),
        member,
      ]),
    );
  }

  /** Both sides' members by key. One of `got` is under the key of `want` that it matches, if any. */
  *matchKeys(
    want: JsonNode,
    got: JsonNode,
    before: Captures,
  ): Pausable<{
    wanted: Map<string, JsonMember>;
    actual: Map<string, JsonMember>;
    captures: Captures;
  }> {
    const { matcher } = this.options;
    const [wanted, actual] = [this.byKey('want', want), this.byKey('got', got)];
    const free = new Map([...actual].filter(([key]) => !wanted.has(key)));
    let captures = before;
    for (const [written, { key, value }] of wanted) {
      if (actual.has(written) || !KEY_WILDCARD.test(written)) continue;
      let found: { name: string; member: JsonMember; after: Captures } | undefined;
      for (const [name, member] of free) {
        if (matcher.needsPause()) yield;
        const after = matcher.line(this.templateOf(key as JsonNode), name, captures);
        const valueFits = after && (yield* this.fits(value, member.value, after));
        if (after && (valueFits || !found)) found = { name, member, after };
        if (valueFits) break;
      }
      if (!found) continue;
      for (const members of [free, actual]) members.delete(found.name);
      actual.set(written, found.member);
      captures = found.after;
    }
    return { wanted, actual, captures };
  }

  /** For each item of `want`, one of `got` that it fits, for as many as can have one. */
  *pairOff(
    want: readonly JsonMember[],
    got: readonly JsonMember[],
    captures: Captures,
  ): Pausable<(number | undefined)[]> {
    const bySign = new Map<string, number[]>();
    for (const [index, { value }] of got.entries())
      for (const sign of this.#signsOf('got', value)) addTo(bySign, sign, index);
    const all = [...got.keys()];
    const wantOf = new Map<LineGroup, number>();
    for (const [index, member] of want.entries()) {
      if (this.isGap(member)) continue;
      const candidates = this.#signsOf('want', member.value)
        .map((sign) => bySign.get(sign) ?? [])
        .reduce((fewest, some) => (some.length < fewest.length ? some : fewest), all);
      const fits = (item: number): boolean =>
        !!runToEnd(this.fits(member.value, (got[item] as JsonMember).value, captures));
      wantOf.set({ count: 1, candidates, fits }, index);
    }
    const pairing = new Pairing(() => this.options.matcher.needsPause());
    yield* pairing.pair([...wantOf.keys()]);
    const places: (number | undefined)[] = want.map(() => undefined);
    for (const [item, group] of pairing.owners.entries())
      if (group) places[wantOf.get(group) as number] = item;
    return places;
  }

  /** The plain values in an item, by which its partner is found without trying all. */
  #signsOf(side: 'want' | 'got', item: JsonNode): string[] {
    const { text } = this[side];
    const values =
      text[item.start] === '{' ? [...this.byKey(side, item)] : [['', { value: item }] as const];
    return values.flatMap(([key, { value }]) => {
      const token = value.members ? undefined : sourceOf(text, value);
      return token === undefined ||
        (side === 'want' && (KEY_WILDCARD.test(key) || MAY_VARY.test(canonicalScalar(token))))
        ? []
        : `${key}:${canonicalScalar(token)}`;
    });
  }

  *#objectFits(want: JsonNode, got: JsonNode, before: Captures): Pausable<Captures | undefined> {
    const { wanted, actual, captures: ofKeys } = yield* this.matchKeys(want, got, before);
    if (actual.size > wanted.size && !want.members?.some(this.isGap)) return undefined;
    let captures: Captures | undefined = ofKeys;
    for (const [key, { value }] of wanted) {
      const member = actual.get(key);
      captures = member && (yield* this.fits(value, member.value, captures));
      if (!captures) return undefined;
    }
    return captures;
  }

  /** As with lines, each run of items between gaps takes the first place where it fits. */
  *#fitInOrder(
    want: JsonNode,
    { members: items = [] }: JsonNode,
    before: Captures,
  ): Pausable<Captures | undefined> {
    const runs: JsonNode[][] = [[]];
    for (const member of want.members ?? []) {
      if (this.isGap(member)) runs.push([]);
      else runs.at(-1)?.push(member.value);
    }
    let [captures, done] = [before, 0];
    for (const [index, run] of runs.entries()) {
      const lastStart = items.length - run.length;
      let start = index === runs.length - 1 ? Math.max(done, lastStart) : done;
      let found: Captures | undefined;
      for (; start <= (index === 0 ? Math.min(0, lastStart) : lastStart) && !found; start++) {
        found = captures;
        for (let at = 0; found && at < run.length; at++)
          found = yield* this.fits(
            run[at] as JsonNode,
            (items[start + at] as JsonMember).value,
            found,
          );
      }
      if (!found) return undefined;
      [captures, done] = [found, start - 1 + run.length];
    }
    return captures;
  }

  *#fitInAnyOrder(
    { members: wanted = [] }: JsonNode,
    { members: items = [] }: JsonNode,
    before: Captures,
  ): Pausable<Captures | undefined> {
    if (items.length > wanted.length && !wanted.some(this.isGap)) return undefined;
    const places = yield* this.pairOff(wanted, items, before);
    let captures: Captures | undefined = before;
    for (const [index, member] of wanted.entries()) {
      const item = items[places[index] ?? -1];
      if (this.isGap(member)) continue;
      if (!item) return undefined;
      // Matched again for its captures.
      if (!sourceOf(this.want.text, member.value).includes('{{')) continue;
      captures = yield* this.fits(member.value, item.value, captures);
      // Another pairing might have given a shared name one value.
      if (!captures) this.options.matcher.gaveUp = true;
      if (!captures) return undefined;
    }
    return captures;
  }
}
