import type { TestCase } from '../../core/test-case';
import { oneLine } from '../../suite/report/text';
import { clearTimeout, now, setTimeout } from '../../util/clock';

const REDRAW_MS = 100;
const ERASE_LINE = '\r\x1b[K';

/** The last line of a terminal, which tells what is running. */
export class Progress {
  readonly #startedAt = new Map<TestCase, number>();
  #done = 0;
  #timer: NodeJS.Timeout | undefined;
  #isShown = false;

  constructor(
    private readonly total: number,
    private readonly write: (text: string) => void,
  ) {}

  started(test: TestCase): void {
    this.#startedAt.set(test, now());
    this.#timer ??= setTimeout(() => this.#draw(), REDRAW_MS);
  }

  ended(test: TestCase): void {
    this.#startedAt.delete(test);
    this.#done++;
    this.erase();
    if (this.#startedAt.size > 0) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
  }

  /** Clears the line, for a report to take. */
  erase(): void {
    if (this.#isShown) this.write(ERASE_LINE);
    this.#isShown = false;
  }

  #draw(): void {
    const running = Array.from(this.#startedAt, ([{ name }, startedAt]) => {
      const seconds = Math.floor((now() - startedAt) / 1000);
      return seconds > 0 ? `${name} (${seconds}s)` : name;
    });
    const line = oneLine(`[${this.#done}/${this.total}] ${running.join(', ')}`);
    // With wrapping off the terminal cuts the line itself, however wide its characters are.
    this.write(`${ERASE_LINE}\x1b[?7l${line}\x1b[?7h`);
    this.#isShown = true;
    this.#timer = setTimeout(() => this.#draw(), REDRAW_MS);
  }
}
