import type { Terminal as Emulator } from '@xterm/headless';
import type { TerminalSize } from '../../core/process/executor';
import { WIDTHS } from './widths';

/** The end of a sequence that may want an answer: a report, attributes, a mode or a colour. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: escape sequences are the subject.
export const QUERY = /\x1b(?:\[[?>=]?[\d;]*(?:[nct]|\$p)|P\$q[^\x1b]*\x1b|\]1[01];\?[\x07\x1b])/;

/** White on black, by the number of the command that asks. With no window, xterm.js has none. */
const COLOURS = new Map([
  [10, 'rgb:ffff/ffff/ffff'],
  [11, 'rgb:0000/0000/0000'],
]);

/** Sequences that xterm.js repeats as often as they say, in a loop that no timeout could end. */
const REPEATED = 'bILMSTZ';
const MOST_REPEATS = 9999;

export function newEmulator(
  { columns, rows }: TerminalSize,
  answer: (reply: Buffer) => void,
): Emulator {
  const { Terminal } = require('@xterm/headless') as typeof import('@xterm/headless');
  const emulator = new Terminal({
    cols: columns,
    rows,
    scrollback: 0,
    allowProposedApi: true,
    logLevel: 'off',
    windowOptions: { getWinSizeChars: true },
  });
  emulator.unicode.register(WIDTHS);
  emulator.unicode.activeVersion = WIDTHS.version;
  emulator.onData((reply) => reply && answer(Buffer.from(reply)));
  for (const [command, colour] of COLOURS) {
    emulator.parser.registerOscHandler(command, (data) => {
      if (data === '?') answer(Buffer.from(`\x1b]${command};${colour}\x1b\\`));
      return true;
    });
  }
  for (const final of REPEATED) {
    emulator.parser.registerCsiHandler({ final }, ([count]) => Number(count) > MOST_REPEATS);
  }
  return emulator;
}

/** A write waits for a global timer, which a test runner may have frozen, unless it follows input. */
export function drawNow(emulator: Emulator, output: Buffer): void {
  emulator.input('');
  emulator.write(output);
}
