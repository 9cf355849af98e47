// Decides which line of the output each expected line is about.
import type { Comparison } from '../comparison';
import type { Pausable } from '../pausable';
import { ANY, type Part, type Template } from '../template';
import { aligning, type Pair } from './align';
import type { Excerpt } from './excerpt';
import { type Layout, type Placed, withMoves } from './moves';
import { isCheck, resembles } from './resemblance';

/** The pairs' `got` counts the lines of the whole output. */
export function* layOut(comparison: Comparison, excerpt: Excerpt): Pausable<Placed[]> {
  const { lines, options } = comparison;
  const { matcher } = options;
  const { indexes, omitted, landmarks } = excerpt;
  const wanted = withOpenReferences(comparison.wanted);
  const captures = options.known(comparison.wanted);
  // No expected line holds a newline, so none matches a stretch that is left out.
  const shown = indexes.map((index) => (omitted.has(index) ? '\n' : (lines.at(index) as string)));
  const aligned = yield* aligning({
    wanted,
    lines: shown,
    matches: (want, got) =>
      shown[got] !== '\n' &&
      !!matcher.line(wanted[want] as Template, shown[got] as string, captures),
    likelyLine: (want) => lines.at(landmarks[want] ?? lines.length),
    needsPause: () => matcher.needsPause(),
  });
  const layout: Layout = { wanted, lines, matcher, captures };
  const pairs = aligned.map(({ want, got }) => ({ want, got: indexes[got ?? -1] }));
  return yield* withMoves(layout, withoutNoise(layout, pairs));
}

/** What these lines capture has no value yet, so a reference to it may match anything. */
function withOpenReferences(wanted: readonly Template[]): readonly Template[] {
  const captured = new Set(
    wanted.flatMap(({ parts }) =>
      parts.flatMap((part) => (part.kind === 'capture' ? part.name : [])),
    ),
  );
  if (captured.size === 0) return wanted;
  const open = (part: Part): Part =>
    part.kind === 'reference' && captured.has(part.name) ? ANY : part;
  return wanted.map((template) => ({ ...template, parts: template.parts.map(open) }));
}

/** Between two gaps, a line's position shows nothing. So pairs there must be alike, or lie between such. */
function withoutNoise(layout: Layout, pairs: readonly Pair[]): Pair[] {
  const blocks: Pair[][] = [[]];
  for (const pair of pairs) {
    if (layout.wanted[pair.want ?? -1]?.isGap) blocks.push([pair], []);
    else blocks.at(-1)?.push(pair);
  }
  const isBetweenGaps = (index: number): boolean =>
    index % 2 === 0 && index > 0 && index < blocks.length - 1;
  return blocks.flatMap((block, index) => (isBetweenGaps(index) ? trimmed(layout, block) : block));
}

function trimmed({ wanted, lines, matcher, captures }: Layout, block: readonly Pair[]): Pair[] {
  const hasCheck = block.some(
    ({ want }) => want !== undefined && isCheck(wanted[want] as Template),
  );
  const kinship = block.map(({ want, got }) => {
    const [template, line] = [wanted[want ?? -1], lines.at(got ?? lines.length)];
    if (!template || line === undefined) return 'none';
    const counts = isCheck(template) || !hasCheck;
    if (matcher.line(template, line, captures)) return counts ? 'same' : 'filler';
    return counts && resembles(template, line) ? 'alike' : 'none';
  });
  const isKin = (kind: string): boolean => kind === 'same' || kind === 'alike';
  let [first, last] = [kinship.findIndex(isKin), kinship.findLastIndex(isKin)];
  while (kinship[first - 1] === 'filler') first--;
  while (kinship[last + 1] === 'filler') last++;
  const isAnchored = kinship.includes('same');
  return block.flatMap((pair, index) => {
    if (isAnchored && index >= first && index <= last) return [pair];
    return pair.want === undefined ? [] : [{ want: pair.want }];
  });
}
