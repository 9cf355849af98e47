import type { Terminal as Emulator, IUnicodeVersionProvider } from '@xterm/headless';
import type { TerminalSize } from '../../core/process/executor';

// xterm.js knows only Unicode 6, in which an emoji takes one column. Programs count two.

const COMBINING = /[\p{Mn}\p{Me}\p{Cf}\u1160-\u11ff]/u;
const EMOJI = /(?!\p{Regional_Indicator})\p{Emoji_Presentation}/u;
const EAST_ASIAN =
  /[\u1100-\u115f\u2329\u232a\u2e80-\u303e\u3040-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6\u{20000}-\u{3fffd}]/u;

function wcwidth(code: number): 0 | 1 | 2 {
  if (code < 0x300) return code < 0x20 || (code >= 0x7f && code < 0xa0) ? 0 : 1;
  const character = String.fromCodePoint(code);
  if (COMBINING.test(character)) return 0;
  return EMOJI.test(character) || EAST_ASIAN.test(character) ? 2 : 1;
}

const WIDTHS: IUnicodeVersionProvider = {
  version: 'node',
  wcwidth,
  // The lowest bit says that it shares the cell before it, and the next two are the cell's width.
  charProperties(code, preceding) {
    const [own, before] = [wcwidth(code), (preceding >> 1) & 3];
    return own === 0 && before > 0 ? (before << 1) | 1 : own << 1;
  },
};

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
