import { pathToFileURL } from 'node:url';
import { expand, type Lookup } from '../../core/language/lexer';
import type { Replacement } from '../../core/state/secrets';
import { splitLines } from '../../util/bytes';
import { quoteMeta } from '../../util/go-strings';
import { splitAtPaths } from '../../util/whole-paths';
import type { ValuesToReplace } from './proposal';

type Values = Pick<ValuesToReplace, 'workDir' | 'references'>;

export function workDirSpellings(workDir: string): Replacement[] {
  const url = pathToFileURL(workDir).href;
  const asPath: Replacement = [workDir, '${WORK}'];
  return url === `file://${workDir}` ? [asPath] : [asPath, [url, '${WORK@URL}']];
}

/** The text with references for the secrets and for the work directory. `rest` gets all else. */
export function withReferences(
  text: string,
  { workDir, references }: Values,
  rest: (plain: string) => string = String,
  onUse: (reference: string) => unknown = String,
): string {
  const folders = workDirSpellings(workDir);
  // Longer values go first, so that none breaks up another.
  const values = [...folders, ...references].sort((a, b) => b[0].length - a[0].length);
  const replace = (piece: string, index: number): string => {
    const replacement = values[index];
    if (!replacement) return rest(piece);
    const [value, reference] = replacement;
    if (!piece.includes(value)) return replace(piece, index + 1);
    const pieces = folders.includes(replacement)
      ? splitAtPaths(piece, new RegExp(quoteMeta(value), 'g'))
      : piece.split(value);
    if (pieces.length > 1) onUse(reference);
    return pieces
      .map((one) => replace(one, index + 1))
      .join(value === workDir ? '$WORK' : reference);
  };
  return replace(text, 0);
}

/** Writes text so that `cmpenv` expands it to itself, with references in place of some values. */
export const escapeText = (text: string, values: Values): string =>
  withReferences(text, values, (plain) => plain.replaceAll('$', '$$$$'));

/** A `cmpenv` golden file for `actual` that keeps each old line whose expansion still occurs. */
export function updateTemplate(
  old: string,
  actual: string,
  lookup: Lookup,
  values: Values,
): string {
  const reusable = indexByFirstLine(old, lookup);
  let template = '';
  let unmatchedFrom = 0;
  for (let at = 0; at < actual.length; ) {
    const line = firstLine(actual, at);
    const kept = reusable.get(line)?.take(actual, at);
    // A line with no variable is left to `escapeText`, which may see a secret span it.
    if (kept && kept.written !== kept.expanded) {
      template += escapeText(actual.slice(unmatchedFrom, at), values) + kept.written;
      unmatchedFrom = at + kept.expanded.length;
    }
    at += kept?.expanded.length ?? line.length;
  }
  template += escapeText(actual.slice(unmatchedFrom), values);
  // Lines that are right alone can be wrong together, as when one has an unclosed `${`.
  const leaks = values.references.some(([value]) => template.includes(value));
  return !leaks && expand(template, lookup) === actual ? template : escapeText(actual, values);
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
