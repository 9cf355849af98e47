/** Edits (insert, delete, replace, swap of neighbours) that turn one word into the other. */
function editDistance(from: string, to: string): number {
  const [a, b] = [[...from], [...to]];
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  const at = (row: number[], j: number): number => row[j] ?? Number.POSITIVE_INFINITY;
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const swapped = a[i] === b[j - 1] && a[i - 1] === b[j];
      row.push(
        Math.min(
          at(previous, j) + (a[i] === b[j] ? 0 : 1),
          at(previous, j + 1) + 1,
          at(row, j) + 1,
          swapped ? at(twoBack, j - 1) + 1 : Number.POSITIVE_INFINITY,
        ),
      );
    }
    [twoBack, previous] = [previous, row];
  }
  return at(previous, b.length);
}

export function isOneEditApart(a: string, b: string): boolean {
  return Math.abs(a.length - b.length) <= 2 && editDistance(a, b) <= 1;
}

/** In a short word, even one edit makes a different word: `ls` is no slip for `as`. */
const allowedEdits = (word: string): number =>
  word.length < 3 ? 0 : word.length < 7 ? 1 : word.length < 12 ? 2 : 3;

const SHORTEST_STEM = 4;

/** As `update` does `updateScripts`, and `cmds` does `commands`. */
function abbreviates(short: string, long: string): boolean {
  if (short.length < SHORTEST_STEM) return false;
  const skeleton = (word: string): string =>
    word.replace(/(?<=.)[aeioun]/g, '').replace(/(.)\1/g, '$1');
  return long.startsWith(short) || short === skeleton(long);
}

/** The known name that a word is a slip for, or a shorter or longer form of, if any is that close. */
export function closestName(word: string, known: Iterable<string>): string | undefined {
  const typed = word.toLowerCase();
  const allowed = allowedEdits(word);
  let best: string | undefined;
  let bestDistance = allowed + 1;
  for (const candidate of known) {
    const lower = candidate.toLowerCase();
    const [shorter, longer] = typed.length < lower.length ? [typed, lower] : [lower, typed];
    const isStem = abbreviates(shorter, longer);
    const edits =
      longer.length - shorter.length > allowed ? allowed + 1 : editDistance(typed, lower);
    const distance = isStem ? Math.min(edits, allowed + 0.5) : edits;
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** A suffix for an error about an unknown name. */
export function didYouMean(word: string, known: Iterable<string>, prefix = ''): string {
  const best = closestName(word, known);
  return best === undefined ? '' : ` (did you mean "${prefix}${best}"?)`;
}
