// A Markdown page as its rules see it. Lines count from 1.
import { type Info, parseInfo } from '../page/info-string';
import type { Fence, Page } from '../page/parse-page';

/** Undefined for a fence that is only shown. */
export type FenceRole = 'console' | 'script' | 'file' | 'skipped' | undefined;

export interface FenceView extends Fence {
  readonly role: FenceRole;
}

export interface PageView extends Page {
  readonly fences: readonly FenceView[];
  /** The languages of the fences that run. */
  readonly languages: readonly string[];
  /** Why the dialect may see no fence in a line that seems to open one. */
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

export const runs = ({ role }: FenceView): boolean => role === 'console' || role === 'script';

/** For each line the fence that it is part of, with its markers. */
export function fencesByLine({ lines, fences }: PageView): (FenceView | undefined)[] {
  const owners = new Array<FenceView | undefined>(lines.length + 1);
  for (const fence of fences) {
    owners.fill(fence, fence.line, fence.line + fence.body.length + (fence.isClosed ? 2 : 1));
  }
  return owners;
}
