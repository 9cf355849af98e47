import { type Input, Keyboard } from './keyboard';
import { Screen } from './screen';
import type { Size } from './size';

/** A terminal as the person at it has it. It needs only a way in, and to be shown the output. */
export class TerminalWindow {
  readonly screen: Screen;
  readonly keyboard: Keyboard;

  constructor(size: Size, input: Input) {
    this.screen = new Screen(size, (reply) => input.type(reply));
    this.keyboard = new Keyboard(input, this.screen);
  }

  close(): void {
    this.screen.close();
    this.keyboard.close();
  }
}
