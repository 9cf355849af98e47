// The revisions that a comparison leads to: for its diff, for an update, or to fill in wildcards.

import { Fault } from '../../../core/errors';
import type { Finding } from '../../../core/scenario';
import { SIZE_LIMIT } from '../../../core/source-file';
import { REDACTED } from '../../../core/state/secrets';
import { formatSize } from '../../../util/bytes';
import { type CompareOptions, type Comparison, compare } from '../comparison';
import { composeRevisions, type Revision, revisedLines } from '../line-edits';
import type { Captures } from '../matcher';
import { linesBetween } from '../output-lines';
import type { Pausable } from '../pausable';
import { forCaptures, forFolders, forSecrets } from '../placeholders';
import { ANY, type Part, type Template, textPart } from '../template';
import { covered, fillIn } from '../wildcard-values';
import { layOutInAnyOrder, withNoBlankLast } from './any-order';
import { type Flaw, flawsOf } from './check-update';
import { type Excerpt, excerpt, wholeOutput } from './excerpt';
import { layOut } from './layout';
import { type Reviser, revise, spellOutput } from './revise';

/** The most lines that are stored in place of gaps. Nobody would read more. */
export const MOST_UNCOVERED = 200;

/** Revisions, and the captures once the revised lines have matched. */
interface Fixed {
  readonly revisions: readonly Revision[];
  readonly captures: Captures;
  /** What the user should look at. Their lines count the expected ones, from 0. */
  readonly notices: readonly Finding[];
}

export interface Update extends Fixed {
  /** The revisions without the filling in, which was asked for and so needs no warning. */
  readonly fixes: readonly Revision[];
}

/** An update that would weaken the test. `index` is that of the expected line at fault. */
export class Refusal extends Fault {
  constructor(
    readonly index: number,
    reason: string,
  ) {
    super(reason);
  }
}

/** Revisions to show, which leave out most of a long output. `clip` shortens a long line. */
export function* differences(
  comparison: Comparison,
  clip: (line: string) => string,
): Pausable<Revision[]> {
  const reviser = reviserFor(comparison.options, textPart(REDACTED));
  return yield* reviseFor(comparison, yield* partOf(comparison), reviser, clip);
}

/** What an update makes of the lines, with `expand` as the param has it. */
export function* update(comparison: Comparison, expand: boolean | 'all' = false): Pausable<Update> {
  const { isWhole, captures } = comparison.match;
  const fixed = isWhole ? { revisions: [], captures, notices: [] } : yield* fixAll(comparison);
  const result = { ...fixed, fixes: fixed.revisions };
  if (!expand) return result;
  if (isWhole) return { ...result, revisions: yield* expansion(comparison, expand === 'all') };
  const filled = yield* expansion(yield* after(comparison, fixed.revisions), expand === 'all');
  return { ...result, revisions: composeRevisions(fixed.revisions, filled) };
}

/** Tries the smallest change first, and takes the first one that matches. */
function* fixAll(comparison: Comparison): Pausable<Fixed> {
  const { options, wanted, output } = comparison;
  const reviser = reviserFor(options, ANY);
  // Gaps may cover all that the part leaves out.
  const part = yield* partOf(comparison);
  const least = yield* checked(comparison, yield* reviseFor(comparison, part, reviser));
  if (least) return least;
  if (output.length > SIZE_LIMIT) throw tooLarge();
  const whole = wholeOutput(comparison);
  const fromWhole =
    part.omitted.size > 0 &&
    (yield* checked(comparison, yield* reviseFor(comparison, whole, reviser)));
  if (fromWhole) return fromWhole;

  // A capture after a gap can take an earlier line than the one that it was paired with.
  const gapless = { ...comparison, wanted: wanted.map((one) => (one.isGap ? NOTHING : one)) };
  const revisions = yield* reviseFor(gapless, whole, reviserFor(options, ANY, new Map()));
  const written = yield* checked(comparison, revisions);
  if (!written) throw new Refusal(0, 'no change to these lines was found that matches the output');
  const line = wanted.findIndex(({ isGap }) => isGap);
  const message =
    'the update stored the output in place of each "...", since a capture took another line';
  return line < 0 ? written : { ...written, notices: [{ line, message }] };
}

/** Matches no line, since none holds a newline. */
const NOTHING: Template = {
  source: '',
  isGap: false,
  parts: [textPart('\n')],
  regexp: undefined,
  isOnlyRegexp: false,
};

/** The revisions as they may be stored. Undefined if they do not match, and throws if they lose a check. */
function* checked(before: Comparison, revisions: readonly Revision[]): Pausable<Fixed | undefined> {
  const result = yield* after(before, revisions);
  const notices: Finding[] = [];
  const hiding = new Set<number>();
  let uncovered = 0;
  for (const flaw of yield* flawsOf(before, revisions, result)) {
    if (flaw.kind === 'mismatch') return undefined;
    for (const gap of flaw.kind === 'hidden' ? flaw.gaps : []) {
      hiding.add(gap);
      uncovered += covered(result, gap).length;
    }
    const source = `"${before.wanted[flaw.old]?.source}"`;
    if (flaw.kind === 'dropped') throw new Refusal(flaw.old, `${source} ${WOULD_BE_LOST}`);
    if (uncovered > MOST_UNCOVERED) throw new Refusal(flaw.old, `${source} ${GONE}; ${BY_HAND}`);
    notices.push({ line: flaw.old, message: `${source} ${GONE}, ${REMEDIES[flaw.kind]}` });
  }
  if (hiding.size === 0) return { revisions, captures: result.match.captures, notices };
  const shown = composeRevisions(revisions, withGapsShown(result, hiding));
  const final = before.options.isUnordered ? withNoBlankLast(before.expected, shown) : shown;
  const { isWhole, captures } = (yield* after(before, final)).match;
  return isWhole ? { revisions: final, captures, notices } : undefined;
}

const GONE = 'is no longer in the output';
const BY_HAND = 'change or delete that line yourself, since "..." would hide what took its place';
const WOULD_BE_LOST = 'still matches in whole or in part, and would be lost; change it yourself';
const REMEDIES: Partial<Record<Flaw['kind'], string>> = {
  hidden: 'so the update stored the real output in place of the "..." beside it',
  unrelated: 'and the update stored the unrelated line that is in its place',
};

function withGapsShown(matched: Comparison, gaps: ReadonlySet<number>): Revision[] {
  const reviser = reviserFor(matched.options, ANY);
  return matched.wanted.flatMap((_, old): Revision[] => {
    if (!gaps.has(old)) return [{ old, isKept: true }];
    const lines = covered(matched, old);
    const texts = linesBetween(lines, 0, lines.length).map((line) => spellOutput(line, reviser));
    return [{ old }, ...texts.map((text) => ({ text }))];
  });
}

function* expansion(comparison: Comparison, all: boolean): Pausable<readonly Revision[]> {
  const { options, wanted, output } = comparison;
  const fillsGap = wanted.some(({ isGap, source }) => isGap && (all || source.includes('?')));
  if (fillsGap && output.length > SIZE_LIMIT) throw tooLarge();
  const revisions = yield* fillIn(comparison, all, reviserFor(options, ANY));
  if (revisions.every(({ isKept }) => isKept)) return [];
  return (yield* after(comparison, revisions)).match.isWhole ? revisions : [];
}

/** The comparison that the next run would make, which does not read blank lines at the end. */
function after(
  { options, expected, output }: Comparison,
  revisions: readonly Revision[],
): Pausable<Comparison> {
  const lines = revisedLines(expected, revisions);
  return compare(options, lines.slice(0, lines.findLastIndex(Boolean) + 1), output);
}

/** With -unordered a match can be anywhere, so all lines are kept. */
function* partOf(comparison: Comparison): Pausable<Excerpt> {
  return comparison.options.isUnordered ? wholeOutput(comparison) : yield* excerpt(comparison);
}

function* reviseFor(
  comparison: Comparison,
  part: Excerpt,
  reviser: Reviser,
  clip = (line: string): string => line,
): Pausable<Revision[]> {
  const { options, wanted, expected, lines, match } = comparison;
  const lineAt = (got: number): string =>
    part.omitted.has(got)
      ? `(${part.omitted.get(got)} lines omitted)`
      : clip(lines.at(got) as string);
  if (!options.isUnordered) {
    const pairs = yield* layOut(comparison, part);
    return yield* revise(comparison, pairs, lineAt, options.known(wanted), reviser);
  }
  const pairs = yield* layOutInAnyOrder(comparison);
  return withNoBlankLast(
    expected,
    yield* revise(comparison, pairs, lineAt, match.captures, reviser),
  );
}

export function reviserFor(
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
