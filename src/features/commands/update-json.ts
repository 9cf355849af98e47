// Changes a JSON template as little as it takes to describe another document.
import { type JsonMember, type JsonNode, parseJson, tryCanonicalJson } from './json';

type Expand = (text: string) => string;

const VARIABLE = /\$\$|\$\{[^}]*\}|\$[A-Za-z_]\w*/g;
const escaped = (text: string): string => text.replaceAll('$', '$$$$');

/** A template for `actual` that keeps the layout of `old`, and its variables where they still match. */
export function updatedJson(old: string, actual: string, expand: Expand): string {
  const root = parseJson(actual);
  try {
    const oldRoot = parseJson(old);
    const merged = new Merger(old, actual, expand).value(oldRoot, root);
    const template = old.slice(0, oldRoot.start) + merged + old.slice(oldRoot.end);
    if (tryCanonicalJson(expand(template).replace(/^\ufeff/, '')) === tryCanonicalJson(actual))
      return template;
  } catch {
    // An empty or broken file has nothing to keep.
  }
  return `${new Merger('', actual, expand).fresh(root, '\n')}\n`;
}

class Merger {
  /** One step of indentation, as the old text has it. */
  readonly #step: string;

  constructor(
    private readonly old: string,
    private readonly actual: string,
    private readonly expand: Expand,
  ) {
    this.#step = /\n([ \t]+)/.exec(old)?.[1] ?? '  ';
  }

  value(was: JsonNode, now: JsonNode): string {
    const written = this.old.slice(was.start, was.end);
    if (this.#oldMeaning(was) === this.#newMeaning(now)) return written;
    if (was.members?.length && now.members?.length && written[0] === this.actual[now.start])
      return this.#container(was, was.members, now.members);
    if (written[0] === '"' && this.actual[now.start] === '"') return this.#text(written, now);
    const line = this.old.slice(this.old.lastIndexOf('\n', was.start) + 1, was.start);
    const isSpread = this.old.trim().includes('\n') || line === '';
    return this.fresh(now, isSpread ? `\n${/^[ \t]*/.exec(line)?.[0]}` : '');
  }

  /** A value in the program's own order. `margin` starts its lines; if empty, it has only one. */
  fresh(node: JsonNode, margin: string): string {
    const text = this.actual.slice(node.start, node.end);
    if (!node.members) return escaped(text);
    const inner = margin && margin + this.#step;
    const members = node.members.map((member) => this.#freshMember(member, inner));
    if (members.length === 0) return `${text[0]}${text.at(-1)}`;
    return `${text[0]}${inner}${members.join(`,${inner || ' '}`)}${margin}${text.at(-1)}`;
  }

  #freshMember({ key, value }: JsonMember, margin: string): string {
    return (key ? `${this.fresh(key, '')}: ` : '') + this.fresh(value, margin);
  }

  #container(was: JsonNode, before: readonly JsonMember[], after: readonly JsonMember[]): string {
    const { old } = this;
    const [first, last] = [before[0], before.at(-1)] as [JsonMember, JsonMember];
    const opening = old.slice(was.start, first.start);
    const margin = /\n[ \t]*$/.exec(opening)?.[0] ?? '';
    const separators = before
      .slice(1)
      .map(({ start }, index) => old.slice(before[index]?.value.end, start));
    const partners = this.#partners(before, after);
    const rank = (member: JsonMember): number => partners.get(member)?.start ?? old.length;
    const members = (first.key ? after.toSorted((a, b) => rank(a) - rank(b)) : after).map(
      (member, index) => {
        const partner = partners.get(member);
        const separator =
          index === 0 ? '' : (separators[index - 1] ?? separators.at(-1) ?? `,${margin || ' '}`);
        if (!partner) return separator + this.#freshMember(member, margin);
        return (
          separator +
          old.slice(partner.start, partner.value.start) +
          this.value(partner.value, member.value)
        );
      },
    );
    return opening + members.join('') + old.slice(last.value.end, was.end);
  }

  /** For each new member, the old one with its key or its value. Other items pair off by kind. */
  #partners(
    before: readonly JsonMember[],
    after: readonly JsonMember[],
  ): Map<JsonMember, JsonMember> {
    const waiting = new Map<string | undefined, JsonMember[]>();
    for (const member of before.toReversed()) {
      const meaning = this.#oldMeaning(member.key ?? member.value);
      if (!waiting.get(meaning)?.push(member)) waiting.set(meaning, [member]);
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

  /** A changed string keeps each variable whose value it still holds as a whole word. */
  #text(written: string, now: JsonNode): string {
    const text = this.actual.slice(now.start + 1, now.end - 1);
    let [template, done] = ['', 0];
    for (const [variable] of written.matchAll(VARIABLE)) {
      const value = this.expand(variable);
      const isWhole = (at: number): boolean =>
        !/\w/.test((text[at - 1] ?? '') + (text[at + value.length] ?? ''));
      let at = value === '' ? -1 : text.indexOf(value, done);
      while (at >= 0 && !isWhole(at)) at = text.indexOf(value, at + 1);
      if (at < 0) continue;
      template += escaped(text.slice(done, at)) + variable;
      done = at + value.length;
    }
    return `"${template}${escaped(text.slice(done))}"`;
  }

  #oldMeaning({ start, end }: JsonNode): string | undefined {
    return tryCanonicalJson(this.expand(this.old.slice(start, end)));
  }

  #newMeaning({ start, end }: JsonNode): string | undefined {
    return tryCanonicalJson(this.actual.slice(start, end));
  }
}
