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

/** A suffix for an error about an unknown name: the nearest known one, if any is near. */
export function didYouMean(word: string, known: Iterable<string>, prefix = ''): string {
  const typed = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(2, word.length / 2) + 0.5;
  for (const candidate of known) {
    const lower = candidate.toLowerCase();
    const overlaps = typed.length > 2 && (lower.startsWith(typed) || typed.startsWith(lower));
    const distance = Math.min(editDistance(typed, lower), overlaps ? 2.25 : bestDistance);
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best === undefined ? '' : ` (did you mean "${prefix}${best}"?)`;
}
