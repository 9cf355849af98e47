// Expected lines against one output: the one way in for pages and for scripts.
import { REDACTED, type Replacement } from '../engine/environment/secrets';
import { Fault } from '../engine/errors';
import { SIZE_LIMIT } from '../engine/files/source-file';
import { formatSize } from '../text/bytes';
import { matchInAnyOrder } from './any-order';
import { excerpt } from './excerpt';
import { type Match, matchInOrder } from './in-order';
import { inTurn, type Revision, revisedLines } from './line-edits';
import type { Captures, Matcher } from './matcher';
import { type Lines, linesBetween, readLines } from './output-lines';
import type { Work } from './pace';
import { type Reviser, revise, reviseInAnyOrder, rewrite } from './revise';
import { forCaptures, forFolders, forSecrets } from './stand-ins';
import {
  ANY,
  type Part,
  parseTemplate,
  type Template,
  textPart,
  type Vocabulary,
} from './template';
import { describeWildcards, fillIn } from './wildcards';

export interface Terms {
  readonly matcher: Matcher;
  readonly vocabulary: Vocabulary;
  readonly isUnordered: boolean;
  /** What `{{name}}` stands for before these lines. */
  known(wanted: readonly Template[]): Captures;
  /** The captured values that an update writes by their names. */
  reusable(): Captures;
  masks(): readonly Replacement[];
}

/** Revisions, and the captures once the revised lines have matched. */
interface Mended {
  readonly revisions: readonly Revision[];
  readonly captures: Captures;
}

export interface Update extends Mended {
  /** The revisions without the filling in, which was asked for and so needs no warning. */
  readonly mending: readonly Revision[];
}

// The index of the lines takes several times their size.
const MOST_UNORDERED = { lines: 200_000, bytes: 2 ** 24 };

function* matching(terms: Terms, wanted: readonly Template[], lines: Lines): Work<Match> {
  const { matcher, isUnordered } = terms;
  const known = terms.known(wanted);
  if (!isUnordered) return yield* matchInOrder(matcher, wanted, lines, known);
  return yield* matchInAnyOrder(matcher, wanted, linesBetween(lines, 0, lines.length), known);
}

export function* compare(
  terms: Terms,
  expected: readonly string[],
  output: Buffer,
): Work<Comparison> {
  const wanted: Template[] = [];
  for (const line of expected) {
    wanted.push(parseTemplate(line, terms.vocabulary));
    if (terms.matcher.needsPause()) yield;
  }
  const lines = yield* readLines(output);
  if (
    terms.isUnordered &&
    (lines.length > MOST_UNORDERED.lines || output.length > MOST_UNORDERED.bytes)
  ) {
    throw new Fault(
      `-unordered takes at most ${MOST_UNORDERED.lines} lines and ${formatSize(MOST_UNORDERED.bytes)}; sort the output, and compare it in order`,
    );
  }
  return new Comparison(
    terms,
    expected,
    output,
    wanted,
    lines,
    yield* matching(terms, wanted, lines),
  );
}

export class Comparison {
  constructor(
    private readonly terms: Terms,
    readonly expected: readonly string[],
    readonly output: Buffer,
    readonly wanted: readonly Template[],
    readonly lines: Lines,
    readonly match: Match,
  ) {}

  get isUnordered(): boolean {
    return this.terms.isUnordered;
  }

  get vocabulary(): Vocabulary {
    return this.terms.vocabulary;
  }

  describe(): Work<string[]> {
    return describeWildcards(this, this.terms.matcher);
  }

  /** Revisions to show, which leave out most of a long output. `clip` shortens a long line. */
  differences(clip: (line: string) => string): Work<Revision[]> {
    return this.#revise(this.#excerpt().map(clip), this.#reviser(textPart(REDACTED)));
  }

  /** What an update makes of the lines, with `expand` as the param has it. */
  *update(expand: boolean | 'all' = false): Work<Update> {
    const mended = this.match.isWhole
      ? { revisions: [], captures: this.match.captures }
      : yield* this.#mend();
    const result = { ...mended, mending: mended.revisions };
    if (!expand) return result;
    if (this.match.isWhole)
      return { ...result, revisions: yield* this.#expansion(expand === 'all') };
    const next = yield* compare(this.terms, this.revised(mended.revisions), this.output);
    return {
      ...result,
      revisions: inTurn(mended.revisions, yield* next.#expansion(expand === 'all')),
    };
  }

  /** What must change in the expected lines for them to match. */
  *#mend(): Work<Mended> {
    const reviser = this.#reviser(ANY);
    const part = this.#excerpt();
    const fitsLimit = this.output.length <= SIZE_LIMIT;
    const isAll = part.length === this.lines.length;
    if (fitsLimit || !isAll) {
      const least = yield* this.#tryOut(yield* this.#revise(part, reviser));
      if (least) return least;
    }
    if (!fitsLimit) throw tooLarge();
    const lines = linesBetween(this.lines, 0, this.lines.length);
    const least = isAll ? undefined : yield* this.#tryOut(yield* this.#revise(lines, reviser));
    if (least) return least;
    // A capture after a gap can take an earlier line than the one that it was paired with.
    const revisions = yield* rewrite(this.wanted, lines, this.#reviser(ANY, new Map()));
    return { revisions, captures: this.terms.known([]) };
  }

  /** For a match: what its unknowns, or all its wildcards, stood for. */
  *#expansion(all: boolean): Work<readonly Revision[]> {
    const fillsGap = this.wanted.some(
      ({ isGap, source }) => isGap && (all || source.includes('?')),
    );
    if (fillsGap && this.output.length > SIZE_LIMIT) throw tooLarge();
    const revisions = yield* fillIn(this, all, this.#reviser(ANY));
    if (revisions.every(({ isKept }) => isKept)) return [];
    return (yield* this.#tryOut(revisions))?.revisions ?? [];
  }

  revised(revisions: readonly Revision[]): string[] {
    return revisedLines(this.expected, revisions);
  }

  #excerpt(): readonly string[] {
    // In any order, no part of the output says more than another.
    return this.isUnordered
      ? linesBetween(this.lines, 0, this.lines.length)
      : excerpt(this.lines, this.match);
  }

  *#revise(lines: readonly string[], reviser: Reviser): Work<Revision[]> {
    const { terms, wanted } = this;
    if (terms.isUnordered) return yield* reviseInAnyOrder(wanted, lines, this.match, reviser);
    return yield* revise(wanted, lines, terms.known(wanted), reviser);
  }

  *#tryOut(revisions: readonly Revision[]): Work<Mended | undefined> {
    const { match } = yield* compare(this.terms, this.revised(revisions), this.output);
    return match.isWhole ? { revisions, captures: match.captures } : undefined;
  }

  #reviser(forSecret: Part, reusable = this.terms.reusable()): Reviser {
    const { matcher, vocabulary, masks } = this.terms;
    const standIns = [
      ...forSecrets(masks(), forSecret),
      ...forFolders(vocabulary.constants, matcher.platform),
      ...forCaptures(reusable),
    ];
    return { matcher, vocabulary, standIns };
  }
}

const tooLarge = (): Fault =>
  new Fault(
    `cannot update: the output is larger than a file's limit of ${formatSize(SIZE_LIMIT)}; let "..." stand for most of it`,
  );
