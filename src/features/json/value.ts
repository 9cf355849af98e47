// What a document means, whatever its layout, the order of its keys and the spelling of its values.
import { type JsonDocument, type JsonNode, sourceOf } from './read';

/** Deeper lines of a diff are not indented further, or its size would be quadratic. */
const MOST_INDENTED = 40;

/** One spelling for each value: 1.0, 1e0 and 1 are all `1`. */
function canonicalNumber(token: string): string {
  const [, sign, whole = '', fraction = '', power = '0'] =
    /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(token) ?? [];
  const significant = (whole + fraction).replace(/^0+/, '');
  const digits = significant.replace(/(?<!0)0+$/, '');
  if (digits === '') return '0';
  const exponent = BigInt(power) + BigInt(significant.length - digits.length - fraction.length);
  if (exponent > 40 || exponent < -40) return `${sign}${digits}e${exponent}`;
  const shift = Number(exponent);
  if (shift >= 0) return sign + digits + '0'.repeat(shift);
  const padded = digits.padStart(1 - shift, '0');
  return `${sign}${padded.slice(0, shift)}.${padded.slice(shift)}`;
}

export function canonicalScalar(token: string): string {
  if (token[0] === '"') return token.includes('\\') ? JSON.stringify(JSON.parse(token)) : token;
  return /^(?:[a-z]+|[1-9]\d{0,20})$/.test(token) ? token : canonicalNumber(token);
}

/** Gives equal values the same short text, in time that is linear however deep they are. */
export class Meanings {
  readonly #ids = new Map<string, string>();
  readonly #ofContainers = new Map<JsonNode, string>();

  /** `scalar` gives the meaning of all that is no object or array. */
  of(text: string, node: JsonNode, scalar = canonicalScalar): string {
    if (!node.members) return scalar(sourceOf(text, node));
    const known = this.#ofContainers.get(node);
    if (known !== undefined) return known;
    // Of two members with one key, the later counts.
    const byKey = new Map<string, string>();
    const items: string[] = [];
    for (const { key, value } of node.members) {
      const meaning = this.of(text, value, scalar);
      if (key) byKey.set(this.of(text, key, scalar), meaning);
      else items.push(meaning);
    }
    for (const [key, meaning] of byKey) items.push(`${key}:${meaning}`);
    const content = text[node.start] + (byKey.size > 0 ? items.sort() : items).join();
    const id = this.#ids.get(content) ?? `#${this.#ids.size}`;
    this.#ids.set(content, id);
    this.#ofContainers.set(node, id);
    return id;
  }
}

export function isSameJson(a: JsonDocument, b: JsonDocument): boolean {
  const meanings = new Meanings();
  return a.text === b.text || meanings.of(a.text, a.root) === meanings.of(b.text, b.root);
}

/** Indented and with sorted keys, so that a diff shows only values that differ. */
export function formatJson({ text, root }: JsonDocument): string {
  const pieces: string[] = [];
  const margin = (depth: number): string => `\n${'  '.repeat(Math.min(depth, MOST_INDENTED))}`;
  const write = (node: JsonNode, depth: number): void => {
    if (!node.members) return void pieces.push(canonicalScalar(sourceOf(text, node)));
    const values = new Map<string | number, JsonNode>(
      node.members.map(({ key, value }, index) => [
        key ? JSON.parse(sourceOf(text, key)) : index,
        value,
      ]),
    );
    pieces.push(text.charAt(node.start));
    for (const [index, [key, value]] of [...values]
      .sort(([a], [b]) => (a < b ? -1 : 1))
      .entries()) {
      pieces.push(
        index > 0 ? ',' : '',
        margin(depth + 1),
        typeof key === 'string' ? `${JSON.stringify(key)}: ` : '',
      );
      write(value, depth + 1);
    }
    pieces.push(values.size > 0 ? margin(depth) : '', text.charAt(node.end - 1));
  };
  write(root, 0);
  return `${pieces.join('')}\n`;
}
