import { addTo } from '../../util/maps';

const wordsOf = (text: string): string[] => text.match(/[A-Za-z0-9]+/g) ?? [];

/** Narrows down the items that may mention a name, so that thousands of names need not each try all. */
export class WordIndex<Item> {
  readonly #byWord = new Map<string, Item[]>();

  constructor(
    private readonly items: readonly Item[],
    textOf: (item: Item) => string,
  ) {
    for (const item of items) {
      for (const word of new Set(wordsOf(textOf(item)))) addTo(this.#byWord, word, item);
    }
  }

  /** In order, those that have the name's rarest word. */
  mentioning(name: string): readonly Item[] {
    return wordsOf(name)
      .map((word) => this.#byWord.get(word) ?? [])
      .reduce(
        (fewest: readonly Item[], some) => (some.length < fewest.length ? some : fewest),
        this.items,
      );
  }
}
