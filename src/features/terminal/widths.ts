// xterm.js knows only Unicode 6, in which an emoji takes one column. Programs count two.
import type { IUnicodeVersionProvider } from '@xterm/headless';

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

export const WIDTHS: IUnicodeVersionProvider = {
  version: 'node',
  wcwidth,
  // The lowest bit says that it shares the cell before it, and the next two are the cell's width.
  charProperties(code, preceding) {
    const [own, before] = [wcwidth(code), (preceding >> 1) & 3];
    return own === 0 && before > 0 ? (before << 1) | 1 : own << 1;
  },
};
