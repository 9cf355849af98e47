import type { Terminal as Emulator, IModes } from '@xterm/headless';
import type { TerminalSize } from '../../core/process/executor';
import { nextTurn, now } from '../../util/clock';
import { drawNow, newEmulator, QUERY } from './emulator';

const LONGEST_QUERY = 32;
const LONGEST_TURN_MS = 20;

/** What a terminal shows. Output is drawn only when somebody looks, or the program asks. */
export class Screen {
  #emulator: Emulator | undefined;
  readonly #undrawn: Buffer[] = [];
  #received = 0;
  #tail = '';
  #isClosed = false;
  #changed: Promise<void> | undefined;
  #wake: (() => void) | undefined;

  constructor(
    private readonly size: TerminalSize,
    private readonly answer: (reply: Buffer) => void,
  ) {}

  /** Takes the program's output, and keeps the chunk until it is drawn. */
  receive(chunk: Buffer): void {
    this.#undrawn.push(chunk);
    this.#received++;
    const recent = this.#tail + chunk.toString('latin1');
    this.#tail = recent.slice(-LONGEST_QUERY);
    if (QUERY.test(recent)) void this.#draw(() => this.#isClosed);
    this.#wake?.();
    this.#changed = undefined;
  }

  /** No more output will come, and no answer can be given. */
  close(): void {
    this.#isClosed = true;
  }

  /** Resolves at the next output. */
  changed(): Promise<void> {
    this.#changed ??= new Promise((resolve) => {
      this.#wake = resolve;
    });
    return this.#changed;
  }

  /** Brings `text` and `modes` up to date. */
  async catchUp(signal: AbortSignal): Promise<void> {
    await this.#draw(() => signal.aborted);
    signal.throwIfAborted();
  }

  get modes(): IModes {
    return this.#loaded.modes;
  }

  /** The program has asked that what it is drawing be shown only when it is complete. */
  get isMidFrame(): boolean {
    return !this.#isClosed && this.modes.synchronizedOutputMode;
  }

  /** A line for each row, without blanks at the ends of lines or blank lines at the end. */
  text({ joinsWrapped = false } = {}): string {
    const { active } = this.#loaded.buffer;
    const lines: string[] = [];
    for (let index = 0; index < this.size.rows; index++) {
      const row = active.getLine(active.baseY + index);
      const start = joinsWrapped && row?.isWrapped ? (lines.pop() ?? '') : '';
      lines.push(start + (row?.translateToString(true) ?? ''));
    }
    const text = lines
      .map((line) => line.trimEnd())
      .join('\n')
      .trimEnd();
    return text && `${text}\n`;
  }

  /** Draws what has come so far, and no more, since a flood would never let it finish. */
  async #draw(isUnwanted: () => boolean): Promise<void> {
    const emulator = this.#loaded;
    const goal = this.#received;
    let turnStart = now();
    while (this.#received - this.#undrawn.length < goal) {
      drawNow(emulator, this.#undrawn.shift() as Buffer);
      if (now() - turnStart < LONGEST_TURN_MS) continue;
      await nextTurn();
      if (isUnwanted()) return;
      turnStart = now();
    }
  }

  get #loaded(): Emulator {
    this.#emulator ??= newEmulator(this.size, this.answer);
    return this.#emulator;
  }
}
