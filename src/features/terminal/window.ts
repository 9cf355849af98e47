import type { TerminalSize } from '../../core/process/executor';
import { now, settlesWithin } from '../../util/clock';
import { type Input, Keyboard } from './keyboard';
import { Screen } from './screen';

/** Less than the time between the frames of a spinner. */
const QUIET_MS = 20;
const PATIENCE_MS = 2000;

/** A terminal as the person at it has it. It needs only a way in, and to be shown the output. */
export class TerminalWindow {
  readonly screen: Screen;
  readonly keyboard: Keyboard;
  #isClosed = false;

  constructor(
    size: TerminalSize,
    input: Input,
    readonly isBusy = (): boolean => false,
  ) {
    this.screen = new Screen(size, (reply) => input.type(reply));
    this.keyboard = new Keyboard(input, this.screen, this);
  }

  /**
   * Waits for the program to come to rest, so that a frame is whole and a prompt is ready for keys.
   * False if it did not, as an animation may never do. Either way the screen is then up to date.
   */
  async settle(signal: AbortSignal): Promise<boolean> {
    const { screen } = this;
    const giveUpAt = now() + PATIENCE_MS;
    for (let wasBusy = this.isBusy(); ; ) {
      const hasWritten = !this.#isClosed && (await settlesWithin(screen.changed(), QUIET_MS));
      const isBusy = this.isBusy();
      await screen.catchUp(signal);
      if (this.#isClosed || !(hasWritten || wasBusy || isBusy || screen.isMidFrame)) return true;
      if (now() > giveUpAt) return false;
      wasBusy = isBusy;
    }
  }

  endInput(): void {
    this.keyboard.endInput();
  }

  close(): void {
    this.#isClosed = true;
    this.screen.close();
    this.keyboard.close();
  }
}
