// A Markdown page as its rules see it. Lines count from 1.
import { type Info, parseInfo } from '../../../core/language/info-string';

export interface FenceView {
  /** Of the opening marker. */
  readonly line: number;
  readonly info: string;
  readonly body: readonly string[];
  readonly isClosed: boolean;
  /** A comment above it, such as `<!-- skip -->`. */
  readonly annotation: { readonly word: string } | undefined;
  /** Nothing for a fence that is only shown. */
  readonly role: 'transcript' | 'script' | 'file' | 'skipped' | undefined;
}

export interface PageView {
  /** With their line ends. */
  readonly lines: readonly string[];
  /** How many of them are front matter, with its two `---`. */
  readonly matterLines: number;
  readonly fences: readonly FenceView[];
  /** The lines that HTML comments take. */
  readonly comments: readonly (readonly [first: number, last: number])[];
  /** Of the fences that run. */
  readonly languages: readonly string[];
  /** Why a line that seems to open such a fence may be none to whatever found the fences. */
  readonly whyNoFence: string;
  /** The keys of front matter that have an effect. */
  readonly keys: readonly string[];
}

export interface Opener extends Info {
  readonly marker: string;
}

/** A line as the start of a fence, wherever it stands. */
export function asOpener(line = ''): Opener | undefined {
  const [, marker, info = ''] = /^[\s>]*(`{3,}|~{3,})([^`]*)$/.exec(line) ?? [];
  return marker === undefined ? undefined : { marker, ...parseInfo(info) };
}

/** A marker that follows the sign of a list item, or prose. */
export const LATE_OPENER = /^[^`]*?\s(`{3,}|~{3,}(?=\w))(?:\w[^`~]*)?$/;

export const markerOf = (page: Pick<PageView, 'lines'>, fence: FenceView): string =>
  /`{3,}|~{3,}/.exec(page.lines[fence.line - 1] ?? '')?.[0] ?? '';

export const runs = ({ role }: FenceView): boolean => role === 'transcript' || role === 'script';

/** For each line the fence that it is part of, with its markers. */
export function fencesByLine({ lines, fences }: PageView): (FenceView | undefined)[] {
  const owners = new Array<FenceView | undefined>(lines.length + 1);
  for (const fence of fences) {
    owners.fill(fence, fence.line, fence.line + fence.body.length + (fence.isClosed ? 2 : 1));
  }
  return owners;
}
