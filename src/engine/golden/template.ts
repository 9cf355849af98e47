import { expand, type Lookup } from '../../language/expand';
import { splitLines } from '../../text/bytes';
import { type Replacement, replaceEach } from '../environment/secrets';

/** Writes text so that `cmpenv` expands it to itself, with references in place of some values. */
export function escapeText(text: string, references: readonly Replacement[]): string {
  const escaped = replaceEach(text, references, (plain) => plain.replaceAll('$', '$$$$'));
  return escaped.replace(/\$\$|\$\{WORK\}(?!\w)/g, (found) => (found === '$$' ? found : '$WORK'));
}

/** A `cmpenv` golden file for `actual` that keeps each old line whose expansion still occurs. */
export function updateTemplate(
  old: string,
  actual: string,
  lookup: Lookup,
  references: readonly Replacement[],
): string {
  const reusable = indexByFirstLine(old, lookup);
  let template = '';
  let unmatchedFrom = 0;
  for (let at = 0; at < actual.length; ) {
    const line = firstLine(actual, at);
    const kept = reusable.get(line)?.take(actual, at);
    // A line with no variable is left to `escapeText`, which may see a secret span it.
    if (kept && kept.written !== kept.expanded) {
      template += escapeText(actual.slice(unmatchedFrom, at), references) + kept.written;
      unmatchedFrom = at + kept.expanded.length;
    }
    at += kept?.expanded.length ?? line.length;
  }
  template += escapeText(actual.slice(unmatchedFrom), references);
  // Lines that are right alone can be wrong together, as when one has an unclosed `${`.
  const leaks = references.some(([value]) => template.includes(value));
  return !leaks && expand(template, lookup) === actual ? template : escapeText(actual, references);
}

interface OldLine {
  readonly written: string;
  /** Several lines, if a variable's value has several. */
  readonly expanded: string;
}

/** Old lines that start alike. They are handed out in order, and the last one again and again. */
class Queue {
  readonly lines: OldLine[] = [];
  #next = 0;

  take(actual: string, at: number): OldLine | undefined {
    const line = this.lines[Math.min(this.#next, this.lines.length - 1)];
    this.#next++;
    const fits = line && actual.startsWith(line.expanded, at);
    return fits ? line : undefined;
  }
}

function indexByFirstLine(template: string, lookup: Lookup): Map<string, Queue> {
  const index = new Map<string, Queue>();
  for (const written of splitLines(template)) {
    const expanded = expand(written, lookup);
    const key = firstLine(expanded, 0);
    const queue = index.get(key) ?? new Queue();
    queue.lines.push({ written, expanded });
    index.set(key, queue);
  }
  return index;
}

function firstLine(text: string, from: number): string {
  return text.slice(from, text.indexOf('\n', from) + 1 || text.length);
}
