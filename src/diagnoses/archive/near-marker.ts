import { countNewlines } from '../../text/bytes';
import { goQuote } from '../../text/go-strings';
import type { FileRule } from '../rule';

// A marker but for the space around it or inside it. A longer rule of dashes is ordinary content.
const NEAR_MARKER = /^(?!-- .* --\r?$)([ \t]*-- ?[^\s-](?:[^\r\n]{0,255}[^\s-])? ?--[ \t]*)\r?$/gm;

/** Lines that were probably meant to start a file, and do not. */
export const nearMarker: FileRule<{ readonly data: Buffer; readonly firstLine: number }> = {
  name: 'near-marker',
  check({ data, firstLine }) {
    let [line, counted] = [firstLine, 0];
    return Array.from(data.toString('latin1').matchAll(NEAR_MARKER), (found) => {
      line += countNewlines(data.subarray(counted, found.index));
      counted = found.index;
      const text = goQuote(Buffer.from(found[1] ?? '', 'latin1').toString());
      return {
        line,
        message: `${text}, starts no file: a marker is "-- name --", with no space before or after`,
      };
    });
  },
};
