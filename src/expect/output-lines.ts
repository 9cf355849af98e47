import { toText } from '../text/bytes';

const ESC = '\x1b';
const BELL = '\x07';
// Colours and cursor movements, then titles and links.
const TERMINAL_CODES = new RegExp(
  `${ESC}\\[[0-?]*[ -/]*[@-~]|${ESC}\\][^${BELL}${ESC}\\n]*(?:${BELL}|${ESC}\\\\)`,
  'g',
);

/** Output without what a page cannot show: colours, and blanks at the end of a line or of all. */
export function visibleLines(output: Buffer): string[] {
  const plain = output.includes(ESC)
    ? Buffer.from(output.toString('latin1').replace(TERMINAL_CODES, ''), 'latin1')
    : output;
  const text = toText(plain).trimEnd();
  return text === '' ? [] : text.split(/\r\n?|\n/).map((line) => line.trimEnd());
}
