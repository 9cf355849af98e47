// Makes one golden file of the two that two runs have asked for.
import type { Draft } from '../../../core/hooks';
import { EMPTY, splitLines, toBuffer, toText } from '../../../util/bytes';
import { exactRevisions } from '../../match/update/align';
import { generalize, linesWithMovedValues } from './generalize';

export interface Reconciled {
  readonly content: Buffer | undefined;
  /** A sentence for each line that now may vary. */
  readonly replaced: readonly string[];
  /** And one for each difference that is left. */
  readonly differences: readonly string[];
}

const LONGEST_SHOWN = 100;
const MOST_VALUES = 5;
const ADVICE = {
  exact: '; to let it vary, compare with cmpmatch',
  variables: '',
  wildcards: '',
  json: '',
  status: '',
};

const isSame = (a: Buffer | undefined, b: Buffer | undefined): boolean =>
  a === b || !!(a && b?.equals(a));

export const isChanged = ({ old, content }: Draft): boolean => !isSame(old, content);

const linesOf = (data: Buffer | undefined): string[] => splitLines(toText(data ?? EMPTY));

/** Only lines that the first run's update wrote may change. Nothing else of the second is stored. */
export function reconcile(first: Draft | undefined, second: Draft): Reconciled {
  const { name, format } = second;
  // A long page's updates are written at the end of the run, so the second may not have seen them.
  const stored = first && isSame(first.old, second.old) ? first.content : second.old;
  const unchanged = { content: stored, replaced: [] };
  if (isSame(stored, second.content)) return { ...unchanged, differences: [] };
  if (!stored || !second.content)
    return { ...unchanged, differences: [`only one of two runs wanted the file ${name}`] };
  const [before, after] = [linesOf(stored), linesOf(second.content)];
  if (before.toSorted().join('') === after.toSorted().join('')) {
    const advice = 'compare with cmpmatch -unordered, or sort them';
    return {
      ...unchanged,
      differences: [`a second run had the lines of ${name} in another order; ${advice}`],
    };
  }

  const own = new Set(linesOf(first?.old));
  const changes = exactRevisions(before, after).map(({ old = -1, isKept, text }) => {
    const [was, now] = [before[old], isKept ? before[old] : text];
    const isOpen = first && !isKept && was !== undefined && now !== undefined && !own.has(was);
    return { old, was, now, general: isOpen ? generalize(was, now, first, second) : undefined };
  });
  const moved = linesWithMovedValues(changes.flatMap(({ general }) => general ?? []));
  for (const change of changes)
    if (change.general && moved.has(change.general)) change.general = undefined;
  const joined = (side: 'was' | 'now'): Buffer =>
    toBuffer(changes.map((change) => change.general?.line ?? change[side] ?? '').join(''));
  // Tried on the second run's lines, since those that still differ would not match.
  const holds = changes.some(({ general }) => general) && second.isMetBy(joined('now'));
  const left = changes.filter(({ was, now, general }) => was !== now && !(holds && general));
  return {
    content: holds ? joined('was') : stored,
    replaced: holds
      ? changes.flatMap(({ general }) =>
          general
            ? `${shown(general.line, '')} now varies: ${general.said.slice(0, MOST_VALUES).join('; ')}`
            : [],
        )
      : [],
    differences: left.map(({ old, was, now }) => {
      const place = old < 0 || name.startsWith('the ') ? name : `line ${old + 1} of ${name}`;
      return `${place} varies: it was ${shown(was, now)}, and in a second run ${shown(now, was)}${ADVICE[format]}`;
    }),
  };
}

/** Of a long line, the part in which it starts to differ from the other. */
function shown(line: string | undefined, other = ''): string {
  if (line === undefined) return 'missing';
  const text = line.replace(/\r?\n$/, '');
  let from = 0;
  while (text.length > LONGEST_SHOWN && from < text.length && text[from] === other[from]) from++;
  from = Math.max(0, from - LONGEST_SHOWN / 4);
  const part = JSON.stringify(text.slice(from, from + LONGEST_SHOWN));
  return `${from > 0 ? '...' : ''}${part}${from + LONGEST_SHOWN < text.length ? '...' : ''}`;
}
