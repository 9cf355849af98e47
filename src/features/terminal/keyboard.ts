import { clearTimeout, delay, now, setTimeout } from '../../util/clock';
import type { Key } from './keys';
import type { Screen } from './screen';

const ESCAPE = '\x1b';
const ENTER = Buffer.from('\r');
const END_OF_INPUT = Buffer.of(4);
/** Node's readline waits 500 ms to tell Escape from the start of a longer key. */
const AFTER_ESCAPE_MS = 600;
/** How long a key waits for the program to read the one before it. */
const PATIENCE_MS = 2000;
const POLL_MS = 2;
const SLOWEST_REPEAT_MS = 500;

/** The way in to a terminal. */
export interface Input {
  type(data: Buffer): void;
  /** Whether the program has yet to read something. False where that cannot be known. */
  readonly hasUnreadInput: boolean;
  /** Whether a line editor holds text that no Enter has ended. Slow to ask. */
  holdsOpenLine(): boolean;
}

interface KeyReceiver {
  isBusy(): boolean;
  /** Waits for it to come to rest. False if it did not. */
  settle(signal: AbortSignal): Promise<boolean>;
}

/** Types as a person does: a key at a time, with an eye on the program. */
export class Keyboard {
  #repeat: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(
    private readonly input: Input,
    private readonly screen: Pick<Screen, 'catchUp' | 'modes'>,
    private readonly program: KeyReceiver,
  ) {}

  /**
   * Many programs take what one read brings for one key, and must redraw before the next means
   * anything. Stops, with false, at a key that `isWanted` says is too late.
   */
  async press(
    keys: readonly Key[],
    signal: AbortSignal,
    isWanted: () => boolean,
  ): Promise<boolean> {
    let isReading = true;
    let comesToRest = true;
    for (const key of keys) {
      // A wait that has run out once is not tried again.
      if (isReading) isReading = await this.#untilRead(signal);
      if (comesToRest) comesToRest = await this.program.settle(signal);
      else await this.screen.catchUp(signal);
      if (!isWanted()) return false;
      const bytes = this.screen.modes.applicationCursorKeysMode ? key.application : key.normal;
      this.input.type(Buffer.from(bytes));
      if (bytes !== ESCAPE) continue;
      if (isReading) isReading = await this.#untilRead(signal);
      await delay(AFTER_ESCAPE_MS, signal);
    }
    return true;
  }

  /**
   * Types Ctrl-D whenever the program has read all else, until it ends. One is not enough:
   * the terminal turns it into a NUL if the program enters raw mode before reading it.
   */
  endInput(): void {
    const patientUntil = now() + PATIENCE_MS;
    const offer = (pause: number): void => {
      // One that is still starting may be about to change the mode.
      const isDue = !this.input.hasUnreadInput && (now() > patientUntil || !this.program.isBusy());
      // To a line editor, Ctrl-D in mid-line only deletes a character.
      if (isDue && pause === SLOWEST_REPEAT_MS && this.input.holdsOpenLine())
        this.input.type(ENTER);
      else if (isDue) this.input.type(END_OF_INPUT);
      const next = isDue ? Math.min(pause * 4, SLOWEST_REPEAT_MS) : pause;
      this.#repeat = setTimeout(() => offer(next), next);
    };
    if (!this.#repeat && !this.#isClosed) offer(POLL_MS * 2);
  }

  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#repeat);
  }

  async #untilRead(signal: AbortSignal): Promise<boolean> {
    const giveUpAt = now() + PATIENCE_MS;
    while (this.input.hasUnreadInput) {
      if (now() > giveUpAt) return false;
      await delay(POLL_MS, signal);
    }
    return true;
  }
}
