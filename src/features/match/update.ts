// The revisions that a comparison leads to: for its diff, for an update, or to fill in wildcards.

import { Fault } from '../../core/errors';
import { SIZE_LIMIT } from '../../core/source-file';
import { REDACTED } from '../../core/state/secrets';
import { formatSize } from '../../util/bytes';
import { type CompareOptions, type Comparison, compare } from './comparison';
import type { LinesMatch } from './in-order';
import { composeRevisions, type Revision, revisedLines } from './line-edits';
import type { Captures } from './matcher';
import { type Lines, linesBetween } from './output-lines';
import type { Pausable } from './pausable';
import { forCaptures, forFolders, forSecrets } from './placeholders';
import { type Reviser, revise, reviseInAnyOrder, rewrite } from './revise';
import { ANY, type Part, textPart } from './template';
import { fillIn } from './wildcard-values';

/** Revisions, and the captures once the revised lines have matched. */
interface Fixed {
  readonly revisions: readonly Revision[];
  readonly captures: Captures;
}

export interface Update extends Fixed {
  /** The revisions without the filling in, which was asked for and so needs no warning. */
  readonly fixes: readonly Revision[];
}

/** Revisions to show, which leave out most of a long output. `clip` shortens a long line. */
export function differences(
  comparison: Comparison,
  clip: (line: string) => string,
): Pausable<Revision[]> {
  return reviseFor(comparison, partOf(comparison).map(clip), textPart(REDACTED));
}

/** What an update makes of the lines, with `expand` as the param has it. */
export function* update(comparison: Comparison, expand: boolean | 'all' = false): Pausable<Update> {
  const { isWhole, captures } = comparison.match;
  const fixed = isWhole ? { revisions: [], captures } : yield* fixAll(comparison);
  const result = { ...fixed, fixes: fixed.revisions };
  if (!expand) return result;
  if (isWhole) return { ...result, revisions: yield* expansion(comparison, expand === 'all') };
  const filled = yield* expansion(yield* after(comparison, fixed.revisions), expand === 'all');
  return { ...result, revisions: composeRevisions(fixed.revisions, filled) };
}

/** Tries the smallest change first. The result has been checked to match, or has no wildcards. */
function* fixAll(comparison: Comparison): Pausable<Fixed> {
  const { options, wanted, output } = comparison;
  const fitsLimit = output.length <= SIZE_LIMIT;
  const part = partOf(comparison);
  // Gaps may cover all that the part leaves out.
  const fromPart = part.length < comparison.lines.length && (yield* tryToFix(comparison, part));
  if (fromPart) return fromPart;
  if (!fitsLimit) throw tooLarge();
  const lines = linesBetween(comparison.lines, 0, comparison.lines.length);
  const least = yield* tryToFix(comparison, lines);
  if (least) return least;
  // A capture after a gap can take an earlier line than the one that it was paired with.
  const revisions = yield* rewrite(wanted, lines, reviserFor(options, ANY, new Map()));
  return { revisions, captures: options.known([]) };
}

function* tryToFix(comparison: Comparison, lines: readonly string[]): Pausable<Fixed | undefined> {
  const revisions = yield* reviseFor(comparison, lines, ANY);
  const { match } = yield* after(comparison, revisions);
  return match.isWhole ? { revisions, captures: match.captures } : undefined;
}

function* expansion(comparison: Comparison, all: boolean): Pausable<readonly Revision[]> {
  const { options, wanted, output } = comparison;
  const fillsGap = wanted.some(({ isGap, source }) => isGap && (all || source.includes('?')));
  if (fillsGap && output.length > SIZE_LIMIT) throw tooLarge();
  const revisions = yield* fillIn(comparison, all, reviserFor(options, ANY));
  if (revisions.every(({ isKept }) => isKept)) return [];
  return (yield* after(comparison, revisions)).match.isWhole ? revisions : [];
}

const after = (
  { options, expected, output }: Comparison,
  revisions: readonly Revision[],
): Pausable<Comparison> => compare(options, revisedLines(expected, revisions), output);

/** With -unordered a match can be anywhere, so all lines are kept. */
const partOf = ({ options, lines, match }: Comparison): string[] =>
  options.isUnordered ? linesBetween(lines, 0, lines.length) : excerpt(lines, match);

function reviseFor(
  { options, wanted, match }: Comparison,
  lines: readonly string[],
  forSecret: Part,
): Pausable<Revision[]> {
  const reviser = reviserFor(options, forSecret);
  if (options.isUnordered) return reviseInAnyOrder(wanted, lines, match, reviser);
  return revise(wanted, lines, options.known(wanted), reviser);
}

function reviserFor(
  options: CompareOptions,
  forSecret: Part,
  reusable = options.reusable(),
): Reviser {
  const { matcher, vocabulary, masks } = options;
  const placeholders = [
    ...forSecrets(masks(), forSecret),
    ...forFolders(vocabulary.constants, matcher.platform),
    ...forCaptures(reusable),
  ];
  return { matcher, vocabulary, placeholders };
}

const tooLarge = (): Fault =>
  new Fault(
    `cannot update: the output is larger than a file's limit of ${formatSize(SIZE_LIMIT)}; let "..." stand for most of it`,
  );

const MARGIN = 2000;

/**
 * The part of a long output that the expected lines can be about: its two ends, and what they
 * matched. One line stands for each stretch in between.
 */
function excerpt(lines: Lines, { places }: LinesMatch): string[] {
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
