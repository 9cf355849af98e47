import { isOneEditApart } from '../../text/spelling';
import { parseInfo, SCRIPT_LANGUAGES } from './fence-info';
import type { Fence, Page } from './parse-page';

/** A line that was probably meant to open a test, and does not. */
export interface HiddenFence {
  readonly line: number;
  readonly message: string;
}

const LANGUAGES = ['console', ...SCRIPT_LANGUAGES];
const OPENER = /^[\s>]*(`{3,}|~{3,})([^`]*)$/;
const ADVICE = 'mark it "skip" if it is only for show';

export const opensTest = (line: string): boolean =>
  LANGUAGES.includes(parseInfo(OPENER.exec(line)?.[2] ?? '').language);

export function hiddenFences(page: Page): HiddenFence[] {
  // By line, from 1. Each of those in a comment has `null`.
  const owners = new Array<Fence | null | undefined>(page.lines.length + 1);
  for (const [first, last] of page.comments) owners.fill(null, first, last + 1);
  for (const fence of page.fences)
    owners.fill(fence, fence.line, fence.line + fence.body.length + 1);
  return page.lines.flatMap((text, index) => {
    const line = index + 1;
    const owner = owners[line];
    const reason = owner === null ? undefined : whyHidden(page, text, line, owner);
    return reason ? [{ line, message: `this fence was not run: ${reason}; ${ADVICE}` }] : [];
  });
}

function whyHidden(page: Page, text: string, line: number, owner?: Fence): string | undefined {
  const [, marker, info = ''] = OPENER.exec(text) ?? [];
  if (marker === undefined) return undefined;
  const { language, options } = parseInfo(info);
  if (options.some(([name]) => name === 'skip' || name === 'file')) return undefined;
  if (owner?.line === line) {
    const meant = LANGUAGES.find((known) => isOneEditApart(known, language));
    return meant && meant !== language
      ? `its language is "${language}", not "${meant}"`
      : undefined;
  }
  if (!LANGUAGES.includes(language)) return undefined;
  if (!owner)
    return 'to CommonMark it is no fence, as it is indented or has no blank line between it and HTML';
  // An example of a fence lies in one with another marker.
  const outer = /`{3,}|~{3,}/.exec(page.lines[owner.line - 1] ?? '')?.[0] ?? '';
  return marker.startsWith(outer)
    ? `it lies in the fence that line ${owner.line} opens`
    : undefined;
}
