import type { Flavour } from '../flavour';
import { PageFault } from '../page-fault';
import { parseInfo, SCRIPT_LANGUAGES } from './fence-info';
import { type HiddenFence, hiddenFences, opensTest } from './hidden-fences';
import type { Fence, Page } from './parse-page';

/** A page's fences, by what they are for. */
export interface Contents {
  readonly consoles: readonly Fence[];
  /** By a name that comes from the heading above, so that edits elsewhere do not change it. */
  readonly scripts: ReadonlyMap<string, Fence>;
  readonly files: readonly { readonly name: string; readonly fence: Fence }[];
  readonly hidden: readonly HiddenFence[];
}

export function contentsOf(page: Page, flavour: Flavour): Contents {
  const consoles: Fence[] = [];
  const scripts = new Map<string, Fence>();
  const files: Contents['files'][number][] = [];
  const uses = new Map<string, number>();
  for (const fence of page.fences) {
    const { language, options } = parseInfo(fence.info);
    const file = options.find(([name]) => name === 'file');
    const isSkipped = options.some(([name, value]) => name === 'skip' && value !== 'false');
    const isTranscript =
      language === 'console' ||
      (language === flavour.shellLanguage && fence.body.some((line) => line.startsWith('$ ')));
    const runs = !isSkipped && fence.annotation?.word !== 'skip';
    const isScript = SCRIPT_LANGUAGES.includes(language);
    const isUsed = file ? !isSkipped : runs && (isTranscript || isScript);
    // Left open, even an ordinary fence would silently swallow the tests below it.
    if (!fence.isClosed && (isUsed || fence.body.some(opensTest))) {
      throw new PageFault(fence.line, 'this fence is never closed');
    }
    if (!isUsed) continue;
    if (file) files.push({ name: file[1] ?? '', fence });
    else if (isTranscript) consoles.push(fence);
    else scripts.set(unusedName(slug(fence.heading?.text ?? ''), scripts, uses), fence);
  }
  return { consoles, scripts, files, hidden: hiddenFences(page) };
}

/** Free of what a shell or a runner's name filter would take for syntax. */
function slug(heading: string): string {
  return (
    heading
      .toLowerCase()
      .match(/[\p{L}\p{M}\p{N}_]+/gu)
      ?.join('-') ?? 'script'
  );
}

function unusedName(
  base: string,
  taken: ReadonlyMap<string, unknown>,
  uses: Map<string, number>,
): string {
  let count = uses.get(base) ?? 1;
  let name = base;
  while (taken.has(name)) name = `${base}-${++count}`;
  uses.set(base, count);
  return name;
}
