import { openSource, SIZE_LIMIT, type Source } from '../../engine/files/source-file';
import { type Flavour, flavourOf } from '../flavour';
import { type Contents, contentsOf } from './contents';
import { type Fence, type Page, parsePage } from './parse-page';
import { sameLines, withBodies } from './splice';

/** A page on disk. Its tests share it, so that each update builds on those before it. */
export class PageFile {
  readonly flavour: Flavour;
  #known: { readonly source: Source; readonly page: Page } | undefined;
  readonly #contents = new WeakMap<Page, Contents>();

  constructor(
    readonly absolutePath: string,
    readonly name: string,
  ) {
    this.flavour = flavourOf(name);
  }

  /** The page as it is now. */
  read(): Page {
    const source = openSource(this.absolutePath, this.name);
    const known = this.#known?.page;
    const page = known?.text.equals(source.data) ? known : parsePage(source.data);
    this.#known = { source, page };
    return page;
  }

  contentsOf(page: Page): Contents {
    const contents = this.#contents.get(page) ?? contentsOf(page, this.flavour);
    this.#contents.set(page, contents);
    return contents;
  }

  /** Gives fences, from any earlier `read`, new lines: all of them or none. */
  update(bodies: ReadonlyMap<Fence, readonly string[]>): void {
    const known = this.#known;
    const isAsRead = ({ index, info, body }: Fence): boolean => {
      const current = known?.page.fences[index];
      return current?.info === info && current.isClosed && sameLines(current.body, body);
    };
    if (!known || ![...bodies.keys()].every(isAsRead)) {
      throw new Error(`${this.name} changed on disk while it was running`);
    }
    const byIndex = new Map(Array.from(bodies, ([fence, body]) => [fence.index, body]));
    const page = withBodies(known.page, byIndex);
    if (page.text.length > SIZE_LIMIT) throw new Error('the page would pass the limit of 64 MiB');
    known.source.save(page.text);
    this.#known = { source: known.source, page };
  }
}
