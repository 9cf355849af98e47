// The revisions that a comparison leads to: for its diff, for an update, or to fill in wildcards.

import { Fault } from '../../core/errors';
import { SIZE_LIMIT } from '../../core/source-file';
import { REDACTED } from '../../core/state/secrets';
import { formatSize } from '../../util/bytes';
import { type Comparison, compare, type Terms } from './comparison';
import { excerpt } from './excerpt';
import { inTurn, type Revision, revisedLines } from './line-edits';
import type { Captures } from './matcher';
import { linesBetween } from './output-lines';
import type { Work } from './pace';
import { type Reviser, revise, reviseInAnyOrder, rewrite } from './revise';
import { forCaptures, forFolders, forSecrets } from './stand-ins';
import { ANY, type Part, textPart } from './template';
import { fillIn } from './wildcards';

/** Revisions, and the captures once the revised lines have matched. */
interface Mended {
  readonly revisions: readonly Revision[];
  readonly captures: Captures;
}

export interface Update extends Mended {
  /** The revisions without the filling in, which was asked for and so needs no warning. */
  readonly fixes: readonly Revision[];
}

/** Revisions to show, which leave out most of a long output. `clip` shortens a long line. */
export function differences(
  comparison: Comparison,
  clip: (line: string) => string,
): Work<Revision[]> {
  return reviseFor(comparison, partOf(comparison).map(clip), textPart(REDACTED));
}

/** What an update makes of the lines, with `expand` as the param has it. */
export function* update(comparison: Comparison, expand: boolean | 'all' = false): Work<Update> {
  const { isWhole, captures } = comparison.match;
  const mended = isWhole ? { revisions: [], captures } : yield* mendAll(comparison);
  const result = { ...mended, fixes: mended.revisions };
  if (!expand) return result;
  if (isWhole) return { ...result, revisions: yield* expansion(comparison, expand === 'all') };
  const filled = yield* expansion(yield* after(comparison, mended.revisions), expand === 'all');
  return { ...result, revisions: inTurn(mended.revisions, filled) };
}

/** Tries the smallest change first. What it returns has been seen to match, or has no wildcards. */
function* mendAll(comparison: Comparison): Work<Mended> {
  const { terms, wanted, output } = comparison;
  const fitsLimit = output.length <= SIZE_LIMIT;
  const part = partOf(comparison);
  // Gaps may cover all that the part leaves out.
  const fromPart = part.length < comparison.lines.length && (yield* tryToMend(comparison, part));
  if (fromPart) return fromPart;
  if (!fitsLimit) throw tooLarge();
  const lines = linesBetween(comparison.lines, 0, comparison.lines.length);
  const least = yield* tryToMend(comparison, lines);
  if (least) return least;
  // A capture after a gap can take an earlier line than the one that it was paired with.
  const revisions = yield* rewrite(wanted, lines, reviserFor(terms, ANY, new Map()));
  return { revisions, captures: terms.known([]) };
}

function* tryToMend(comparison: Comparison, lines: readonly string[]): Work<Mended | undefined> {
  const revisions = yield* reviseFor(comparison, lines, ANY);
  const { match } = yield* after(comparison, revisions);
  return match.isWhole ? { revisions, captures: match.captures } : undefined;
}

function* expansion(comparison: Comparison, all: boolean): Work<readonly Revision[]> {
  const { terms, wanted, output } = comparison;
  const fillsGap = wanted.some(({ isGap, source }) => isGap && (all || source.includes('?')));
  if (fillsGap && output.length > SIZE_LIMIT) throw tooLarge();
  const revisions = yield* fillIn(comparison, all, reviserFor(terms, ANY));
  if (revisions.every(({ isKept }) => isKept)) return [];
  return (yield* after(comparison, revisions)).match.isWhole ? revisions : [];
}

const after = (
  { terms, expected, output }: Comparison,
  revisions: readonly Revision[],
): Work<Comparison> => compare(terms, revisedLines(expected, revisions), output);

/** In any order, no part of the output says more than another. */
const partOf = ({ terms, lines, match }: Comparison): string[] =>
  terms.isUnordered ? linesBetween(lines, 0, lines.length) : excerpt(lines, match);

function reviseFor(
  { terms, wanted, match }: Comparison,
  lines: readonly string[],
  forSecret: Part,
): Work<Revision[]> {
  const reviser = reviserFor(terms, forSecret);
  if (terms.isUnordered) return reviseInAnyOrder(wanted, lines, match, reviser);
  return revise(wanted, lines, terms.known(wanted), reviser);
}

function reviserFor(terms: Terms, forSecret: Part, reusable = terms.reusable()): Reviser {
  const { matcher, vocabulary, masks } = terms;
  const standIns = [
    ...forSecrets(masks(), forSecret),
    ...forFolders(vocabulary.constants, matcher.platform),
    ...forCaptures(reusable),
  ];
  return { matcher, vocabulary, standIns };
}

const tooLarge = (): Fault =>
  new Fault(
    `cannot update: the output is larger than a file's limit of ${formatSize(SIZE_LIMIT)}; let "..." stand for most of it`,
  );
