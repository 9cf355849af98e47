import { countNewlines } from '../text/bytes';
import { goQuote } from '../text/go-strings';

// A marker but for the space around it or inside it. A longer rule of dashes is ordinary content.
const NEAR_MARKER = /^(?!-- .* --\r?$)([ \t]*-- ?[^\s-](?:[^\r\n]{0,255}[^\s-])? ?--[ \t]*)\r?$/m;

/** A hint about the first line that was probably meant to start a file, and does not. */
export function nearMarkerHint(archive: Buffer, firstLine: number): string | undefined {
  const found = NEAR_MARKER.exec(archive.toString('latin1'));
  if (!found?.[1]) return undefined;
  const line = firstLine + countNewlines(archive.subarray(0, found.index));
  const text = Buffer.from(found[1], 'latin1').toString();
  return `line ${line}, ${goQuote(text)}, starts no file: a marker is "-- name --", with no space before or after`;
}
