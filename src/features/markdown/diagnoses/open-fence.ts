// Fences that take in the text below them, because their closing marker was forgotten.
import type { FileRule } from '../../diagnoses/rule';
import { asOpener, type FenceView, LATE_OPENER, markerOf, type PageView, runs } from './page';

/** Left open, even an ordinary fence would silently swallow the tests below it. */
export const neverClosed: FileRule<PageView> = {
  name: 'never-closed',
  check: ({ fences, languages }) =>
    fences
      .filter((fence) => {
        if (fence.isClosed) return false;
        const opensTest = (text: string): boolean =>
          languages.includes(asOpener(text)?.language ?? '');
        return runs(fence) || fence.role === 'file' || fence.body.some(opensTest);
      })
      .map(({ line }) => ({ line, message: 'this fence is never closed' })),
};

/** The line in a fence that would open another just like it. */
function innerOpener(page: PageView, fence: FenceView): number | undefined {
  const marker = markerOf(page, fence);
  const opens = (text: string): boolean =>
    (asOpener(text)?.marker ?? LATE_OPENER.exec(text)?.[1] ?? '').startsWith(marker);
  const index = fence.body.findIndex(opens);
  return index < 0 ? undefined : fence.line + 1 + index;
}

/**
 * If the next fence has a language, its opening marker is swallowed too. If it has none, that
 * marker closes ours, and every later one is out of step until one is left over.
 */
function evidence(page: PageView, index: number): string | undefined {
  const inner = innerOpener(page, page.fences[index] as FenceView);
  if (inner !== undefined) return `line ${inner} opens another inside it`;
  for (let at = index + 1; page.fences[at]?.info === ''; at++) {
    const next = page.fences[at] as FenceView;
    if (!next.isClosed || innerOpener(page, next) !== undefined) {
      return `the marker at line ${next.line} has no partner`;
    }
  }
  return undefined;
}

export const forgottenClose: FileRule<PageView> = {
  name: 'forgotten-close',
  check: (page) =>
    page.fences.flatMap((fence, index) => {
      const sign = runs(fence) && fence.isClosed ? evidence(page, index) : undefined;
      if (sign === undefined) return [];
      const message = `this fence may lack its closing ${markerOf(page, fence)}, since ${sign}; close it, or give it longer markers`;
      return [{ line: fence.line, message }];
    }),
};

/** The index of a line in a fence that looks like its end, but has other or fewer signs. */
export function wrongCloser(body: readonly string[]): number | undefined {
  const isMarker = (line: string): boolean => /^(?:`{2,}|~{3,4}|'{3})[\w-]*\s*$/.test(line);
  const [first, second] = body.filter(isMarker);
  // A pair of markers is a fence that the program printed.
  return first === undefined || /\w/.test(first) || second === first
    ? undefined
    : body.indexOf(first);
}
