import type { Match } from './in-order';
import { type Lines, linesBetween } from './output-lines';

const MARGIN = 2000;

/**
 * The part of a long output that the expected lines can be about: its two ends, and what they
 * matched. One line stands for each stretch in between.
 */
export function excerpt(lines: Lines, { places }: Match): string[] {
  const edge = places.length + MARGIN;
  if (lines.length <= 3 * edge) return linesBetween(lines, 0, lines.length);
  const tail = lines.length - edge;
  const kept = linesBetween(lines, 0, edge);
  let done = edge;
  const skipTo = (index: number): void => {
    if (index > done) kept.push(`(${index - done} lines omitted)`);
  };
  for (const place of places.filter((one) => one !== undefined).sort((a, b) => a - b)) {
    if (place < edge || place >= tail) continue;
    skipTo(place);
    kept.push(lines.at(place) as string);
    done = place + 1;
  }
  skipTo(tail);
  return [...kept, ...linesBetween(lines, tail, lines.length)];
}
