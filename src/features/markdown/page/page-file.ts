import { openSource, SIZE_LIMIT, type Source } from '../../../core/source-file';
import { tryStat } from '../../../util/files';
import { wrongCloser } from '../diagnoses/open-fence';
import type { Dialect } from '../dialects/dialect';
import { contentsOf, type PageContents } from './contents';
import { type Fence, type Page, parsePage } from './parse-page';
import { rebuild, sameLines, withBodies } from './splice';

/**
 * Each update rewrites the whole page. After this many bytes the rest wait for the end of the run,
 * or a page with many fences would take quadratic time.
 */
const WRITTEN_AT_ONCE = 2 ** 19;

type Bodies = ReadonlyMap<Fence, readonly string[]>;

/** A page on disk. Its tests share it, so that each update builds on those before it. */
export class PageFile {
  #known: { readonly source: Source; readonly page: Page; readonly stamp?: string } | undefined;
  readonly #contents = new WeakMap<Page, PageContents>();
  readonly #postponed = new Map<Fence, readonly string[]>();
  #written = 0;

  constructor(
    readonly absolutePath: string,
    readonly name: string,
    readonly dialect: Dialect,
  ) {}

  /** The page as it is now. */
  read(): Page {
    const known = this.#known;
    const stats = tryStat(this.absolutePath);
    const stamp = stats && `${stats.ino} ${stats.size} ${stats.ctimeMs}`;
    if (known && stamp && known.stamp === stamp) return known.page;
    const source = openSource(this.absolutePath, this.name);
    const isSame = known?.page.text.equals(source.data);
    const page = known && isSame ? known.page : parsePage(source.data, this.dialect.findBlocks);
    this.#known = { source, page, stamp };
    return page;
  }

  contentsOf(page: Page): PageContents {
    const contents = this.#contents.get(page) ?? contentsOf(page, this.dialect);
    this.#contents.set(page, contents);
    return contents;
  }

  /** Gives fences, from any earlier `read`, new lines: all of them or none. */
  update(bodies: Bodies): void {
    const { page } = this.#requireAsRead(bodies);
    for (const [{ index }, body] of bodies) {
      const fence = page.fences[index] as Fence;
      const obstacle = this.contentsOf(page).whyNotUpdatable(fence);
      if (obstacle) throw new Error(`line ${obstacle.line}: ${obstacle.message}`);
      requireCloserKept(fence, body);
      rebuild(page, fence, body);
    }
    // Inside a list, a line of only spaces may be lost. Only writing and reading back can tell.
    const needsReadBack = [...bodies].some(
      ([{ column }, body]) => column > 1 && body.some((line) => /^\s+$/.test(line)),
    );
    if (this.#written < WRITTEN_AT_ONCE || needsReadBack) this.#write(bodies);
    else for (const [fence, body] of bodies) this.#postponed.set(fence, body);
  }

  readonly flush = (): void => {
    const bodies = new Map(this.#postponed);
    this.#postponed.clear();
    if (bodies.size > 0) this.#write(bodies);
  };

  #write(bodies: Bodies): void {
    const { source, page: old } = this.#requireAsRead(bodies);
    const byIndex = new Map(Array.from(bodies, ([fence, body]) => [fence.index, body]));
    const page = withBodies(old, byIndex, this.dialect.findBlocks);
    if (page.text.length > SIZE_LIMIT) throw new Error('the page would pass the limit of 64 MiB');
    source.save(page.text);
    this.#written += page.text.length;
    this.#known = { source, page };
  }

  #requireAsRead(bodies: Bodies): { readonly source: Source; readonly page: Page } {
    const known = this.#known;
    const isAsRead = ({ index, info, body, isClosed }: Fence): boolean => {
      const current = known?.page.fences[index];
      return (
        current?.info === info && current.isClosed === isClosed && sameLines(current.body, body)
      );
    };
    if (known && [...bodies.keys()].every(isAsRead)) return known;
    throw new Error(`${this.name} changed on disk while it was running`);
  }
}

/** What follows a mistyped closing marker is the page's prose, unless the output has that marker too. */
function requireCloserKept(fence: Fence, body: readonly string[]): void {
  const index = wrongCloser(fence.body);
  if (index === undefined || body.includes(fence.body[index] as string)) return;
  throw new Error(
    `line ${fence.line + 1 + index}: "${fence.body[index]?.trim()}" does not close the fence of line ${fence.line}, so the text below it would be lost; mend that marker, or delete it if it is only old output`,
  );
}
