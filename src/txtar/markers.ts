import { LF, toText } from '../text/bytes';
import { trimSpace } from '../text/go-strings';

/** Where one file lies in an archive's bytes. */
export interface Section {
  readonly name: string;
  readonly markerStart: number;
  readonly start: number;
  readonly end: number;
}

const CR = 0x0d;
const OPEN = '-- ';
const CLOSE = ' --';
const LINE_THAT_OPENS = Buffer.from(`\n${OPEN}`);

export function findSections(data: Buffer): Section[] {
  const sections: { -readonly [K in keyof Section]: Section[K] }[] = [];
  let markerStart = 0;
  do {
    const newline = data.indexOf(LF, markerStart);
    const lineEnd = newline < 0 ? data.length : newline - (data[newline - 1] === CR ? 1 : 0);
    const name = markerName(data.subarray(markerStart, lineEnd));
    if (name !== '') {
      const previous = sections.at(-1);
      if (previous) previous.end = markerStart;
      sections.push({ name, markerStart, start: newline + 1 || data.length, end: data.length });
    }
    markerStart = data.indexOf(LINE_THAT_OPENS, markerStart) + 1;
  } while (markerStart > 0);
  return sections;
}

function markerName(line: Buffer): string {
  const nameEnd = line.length - CLOSE.length;
  const isMarker =
    nameEnd > OPEN.length &&
    line.toString('latin1', 0, OPEN.length) === OPEN &&
    line.toString('latin1', nameEnd) === CLOSE;
  return isMarker ? trimSpace(toText(line.subarray(OPEN.length, nameEnd))) : '';
}
