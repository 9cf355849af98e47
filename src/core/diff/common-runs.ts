/** Lines that the two sides share, starting at index `old` in one and `new` in the other. */
export interface Run {
  readonly old: number;
  readonly new: number;
  readonly length: number;
}

type Anchor = Omit<Run, 'length'>;

/**
 * The stretches that an anchored diff keeps: each grows around a line that occurs once on both
 * sides, or from an end of the text. The last run reaches both ends, and may be empty.
 */
export function commonRuns(before: readonly string[], after: readonly string[]): Run[] {
  const runs: Run[] = [];
  const anchors = [
    { old: 0, new: 0 },
    ...longestOrderedChain(uniqueLines(before, after)),
    { old: before.length, new: after.length },
  ];
  let oldDone = 0;
  let newDone = 0;
  for (const anchor of anchors) {
    if (anchor.old < oldDone) continue;
    const same = (offset: number): boolean =>
      before[anchor.old + offset] === after[anchor.new + offset];
    const roomBack = Math.min(anchor.old - oldDone, anchor.new - newDone);
    const roomAhead = Math.min(before.length - anchor.old, after.length - anchor.new);
    let back = 0;
    let ahead = 0;
    while (back < roomBack && same(-back - 1)) back++;
    while (ahead < roomAhead && same(ahead)) ahead++;
    runs.push({ old: anchor.old - back, new: anchor.new - back, length: back + ahead });
    oldDone = anchor.old + ahead;
    newDone = anchor.new + ahead;
    if (oldDone === before.length && newDone === after.length) break;
  }
  return runs;
}

const REPEATED = -1;

function positions(lines: readonly string[]): Map<string, number> {
  const found = new Map<string, number>();
  lines.forEach((line, index) => {
    found.set(line, found.has(line) ? REPEATED : index);
  });
  return found;
}

function uniqueLines(before: readonly string[], after: readonly string[]): Anchor[] {
  const inAfter = positions(after);
  const unique: Anchor[] = [];
  for (const [line, old] of positions(before)) {
    const other = inAfter.get(line) ?? REPEATED;
    if (old !== REPEATED && other !== REPEATED) unique.push({ old, new: other });
  }
  return unique;
}

interface Link {
  readonly anchor: Anchor;
  readonly previous: Link | undefined;
}

/** Patience sorting. Among equally long chains it keeps the latest lines, as Go does. */
function longestOrderedChain(anchors: readonly Anchor[]): Anchor[] {
  const pileTops: Link[] = [];
  for (const anchor of anchors) {
    let low = 0;
    let high = pileTops.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((pileTops[middle] as Link).anchor.new < anchor.new) low = middle + 1;
      else high = middle;
    }
    pileTops[low] = { anchor, previous: pileTops[low - 1] };
  }
  const chain: Anchor[] = [];
  for (let link = pileTops.at(-1); link; link = link.previous) chain.push(link.anchor);
  return chain.reverse();
}
