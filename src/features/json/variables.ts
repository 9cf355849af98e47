// JSON with variables in it, as `cmpenvJSON` reads and updates it.
import { addTo } from '../../util/maps';
import { hasOwnText, type JsonEdit, JsonEditor, KEEP, type MemberEdit } from './edit';
import {
  type JsonDocument,
  type JsonMember,
  type JsonNode,
  parseJson,
  readJson,
  sourceOf,
} from './read';
import { isSameJson, Meanings } from './value';

type Expand = (text: string) => string;

const VARIABLE = /\$\$|\$\{[^}]*\}|\$[A-Za-z_]\w*/g;
const QUOTE_OR_VARIABLE = new RegExp(`\\\\[\\\\"]|"|${VARIABLE.source}`, 'g');
/** A shorter value may well turn up elsewhere by chance. */
const SHORTEST_FOLLOWED = 3;

const escaped = (text: string): string => text.replaceAll('$', '$$$$');
const inString = (value: string): string => JSON.stringify(value).slice(1, -1);

/** Expands a variable inside a string to the JSON for its value, so that it may hold `\` or `"`. */
const asText =
  (expand: Expand): Expand =>
  (template) => {
    let isInString = false;
    const withValues = template.replace(QUOTE_OR_VARIABLE, (token) => {
      if (token === '"') isInString = !isInString;
      return isInString && token[0] === '$' ? escaped(inString(expand(token))) : token;
    });
    return expand(withValues);
  };

/** What a template may mean: with its variables' values taken as JSON, or else as text. */
export function readingsOf(template: string, expand: Expand): (JsonDocument | string)[] {
  const texts = template.includes('$') ? [expand(template), asText(expand)(template)] : [template];
  return [...new Set(texts)].map(readJson);
}

export const describes = (readings: ReturnType<typeof readingsOf>, actual: JsonDocument): boolean =>
  readings.some((one) => typeof one !== 'string' && isSameJson(one, actual));

const variablesIn = (template: string): string[] =>
  (template.match(VARIABLE) ?? []).filter((one) => one !== '$$');

/**
 * A template for `actual` that keeps the layout of `old`, and its variables where they still match.
 * Undefined if `old` cannot be read, and has variables or comments that would be lost.
 */
export function updatedJson(old: string, actual: JsonDocument, expand: Expand): string | undefined {
  const root = tryParse(old);
  const merge = (reading: Expand, followed: readonly string[]): string => {
    const merger = new Merger(old, actual.text, reading, followed);
    const editor = new JsonEditor(root ? old : '', actual, (token) => merger.spell(token));
    return editor.apply(root, root ? merger.edit(root, actual.root) : KEEP);
  };
  if (!root && hasOwnText(old)) return undefined;
  // The work directory has backslashes on Windows, which the update's own replacement would miss.
  const always = expand('$WORK').includes('\\') ? ['${WORK}'] : [];
  const templates = (
    old.includes('$') || always.length > 0 ? [asText(expand), expand] : [expand]
  ).map((reading) => {
    const template = merge(reading, always);
    const kept = new Set(variablesIn(template));
    // The value of one that is lost may have moved.
    const lost = variablesIn(old).filter(
      (one) => !kept.has(one) && expand(one).length >= SHORTEST_FOLLOWED,
    );
    return lost.length > 0 ? merge(reading, [...always, ...new Set(lost)]) : template;
  });
  return templates
    .filter((template) => describes(readingsOf(template, expand), actual))
    .sort((a, b) => variablesIn(b).length - variablesIn(a).length)[0];
}

function tryParse(text: string): JsonNode | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}

class Merger {
  readonly #meanings = new Meanings();

  /** The variables in `followed` stand for their values in any new string. */
  constructor(
    private readonly old: string,
    private readonly actual: string,
    private readonly expand: Expand,
    private readonly followed: readonly string[],
  ) {}

  edit(was: JsonNode, now: JsonNode): JsonEdit {
    if (this.#oldMeaning(was) === this.#newMeaning(now)) return KEEP;
    const kind = this.old[was.start] === this.actual[now.start] ? this.old[was.start] : undefined;
    if (kind === '"')
      return {
        kind: 'text',
        text: this.spell(sourceOf(this.actual, now), sourceOf(this.old, was)),
      };
    if (!kind || !was.members?.length || !now.members?.length) return { kind: 'fresh', now };
    const partners = this.#partners(was.members, now.members);
    const rank = (member: JsonMember): number => partners.get(member)?.start ?? this.old.length;
    const ordered = kind === '{' ? now.members.toSorted((a, b) => rank(a) - rank(b)) : now.members;
    const members = ordered.map((member): MemberEdit => {
      const partner = partners.get(member);
      return partner
        ? { was: partner, edit: this.edit(partner.value, member.value) }
        : { now: member };
    });
    return { kind: 'members', members };
  }

  /** A changed string keeps each variable whose value it still holds as a whole word. */
  spell(token: string, written = ''): string {
    if (token[0] !== '"') return token;
    let [template, done] = ['', 0];
    for (const variable of [...(written.match(VARIABLE) ?? []), ...this.followed]) {
      const value = this.expand(`"${variable}"`).slice(1, -1);
      const isWhole = (at: number): boolean =>
        !/[\w\\]/.test(token[at - 1] ?? '') && !/\w/.test(token[at + value.length] ?? '');
      let at = value === '' ? -1 : token.indexOf(value, Math.max(done, 1));
      while (at >= 0 && !isWhole(at)) at = token.indexOf(value, at + 1);
      if (at < 0) continue;
      template += escaped(token.slice(done, at)) + variable;
      done = at + value.length;
    }
    return template + escaped(token.slice(done));
  }

  /** For each new member, the old one with its key or its value. Other items pair off by kind. */
  #partners(
    before: readonly JsonMember[],
    after: readonly JsonMember[],
  ): Map<JsonMember, JsonMember> {
    const waiting = new Map<string, JsonMember[]>();
    for (const member of before.toReversed()) {
      const meaning = this.#oldMeaning(member.key ?? member.value);
      addTo(waiting, meaning, member);
    }
    const partners = new Map<JsonMember, JsonMember>();
    for (const member of after) {
      const partner = waiting.get(this.#newMeaning(member.key ?? member.value))?.pop();
      if (partner) partners.set(member, partner);
    }
    const taken = new Set(partners.values());
    const spare = before.filter((member) => !member.key && !taken.has(member));
    for (const kind of [/\{/, /\[/, /"/, /[^{["]/]) {
      const alike = spare.filter(({ start }) => kind.test(this.old.charAt(start))).reverse();
      for (const member of after.filter(({ start }) => kind.test(this.actual.charAt(start)))) {
        const partner = partners.has(member) ? undefined : alike.pop();
        if (partner) partners.set(member, partner);
      }
    }
    return partners;
  }

  #oldMeaning(node: JsonNode): string {
    return this.#meanings.of(this.old, node, (token) => {
      const read = readJson(this.expand(token));
      return typeof read === 'string' ? '?' : this.#meanings.of(read.text, read.root);
    });
  }

  #newMeaning(node: JsonNode): string {
    return this.#meanings.of(this.actual, node);
  }
}
