// Narrows down the lines that a template can match, so that thousands need not each try all.
import type { Captures } from './matcher';
import type { Pausable } from './pausable';
import type { Template } from './template';

const GRAM = 4;
const BUCKET_BITS = 18;
const LINES_PER_PAUSE = 256;
// No line holds one, so it marks the ends.
const END = '\n';

function forEachBucket(text: string, visit: (bucket: number) => void): void {
  let gram = 0;
  for (let at = 0; at < text.length; at++) {
    gram = (gram << 8) | (text.charCodeAt(at) & 0xff);
    if (at >= GRAM - 1) visit(Math.imul(gram, 0x9e3779b1) >>> (32 - BUCKET_BITS));
  }
}

const REGEXP_TOKEN = /(\\.|\[\^?\]?(?:\[:\^?\w+:\]|\\.|[^\]])*\]|.)([*?+]|\{[\d,]*\})?/gsu;

/** Texts that every match of a regular expression holds. None, where that is not plain to see. */
export function textsInRegexp(regexp: string): string[] {
  if (/\(\?[a-zA-Z-]+[:)]|\\[^\WdDsSwWbB]/.test(regexp)) return [];
  const texts = [''];
  let depth = 0;
  for (const [, atom = '', repeat] of regexp.matchAll(REGEXP_TOKEN)) {
    if (atom === '|' && depth === 0) return [];
    depth += atom === '(' ? 1 : atom === ')' ? -1 : 0;
    const isText = depth === 0 && !repeat && /^(?:\\\W|[^\\.[()^$*?+{}|])$/u.test(atom);
    if (isText) texts[texts.length - 1] += atom.replace(/^\\/, '');
    else texts.push('');
  }
  return texts;
}

/** Texts that a line must hold to match, with its ends marked. */
function textsIn({ parts, regexp }: Template, captures: Captures, platform: string): string[] {
  if (regexp !== undefined) return textsInRegexp(regexp);
  const texts = [END];
  for (const part of parts) {
    const known = part.kind === 'reference' ? captures.get(part.name) : undefined;
    const text = part.kind === 'text' ? part.text : known;
    if (text === undefined) texts.push('');
    else texts[texts.length - 1] += text;
  }
  texts[texts.length - 1] += END;
  return platform === 'win32' ? texts.flatMap((text) => text.split(/[\\/]/)) : texts;
}

/** For each run of four characters, the lines that have it. */
export class LineIndex {
  readonly #byBucket = new Map<number, number[]>();
  readonly #all: number[] = [];

  constructor(private readonly platform: string) {}

  *add(lines: readonly string[]): Pausable<void> {
    for (const [index, line] of lines.entries()) {
      this.#all.push(index);
      forEachBucket(END + line + END, (bucket) => {
        const known = this.#byBucket.get(bucket);
        if (!known) this.#byBucket.set(bucket, [index]);
        else if (known[known.length - 1] !== index) known.push(index);
      });
      if (index % LINES_PER_PAUSE === 0) yield;
    }
  }

  /** The lines with the rarest run of characters that the template asks for. */
  candidates(template: Template, captures: Captures): readonly number[] {
    let fewest: readonly number[] = this.#all;
    for (const text of textsIn(template, captures, this.platform)) {
      forEachBucket(text, (bucket) => {
        const lines = this.#byBucket.get(bucket) ?? [];
        if (lines.length < fewest.length) fewest = lines;
      });
    }
    // A line between slashes matches itself too.
    if (template.regexp === undefined || fewest === this.#all) return fewest;
    const asText = this.candidates({ ...template, regexp: undefined }, captures);
    return asText.length === 0 ? fewest : [...new Set([...fewest, ...asText])];
  }
}
