import type { Finding } from '../../../core/scenario';
import { countNewlines } from '../../../util/bytes';
import { goQuote } from '../../../util/go-strings';
import type { FileRule } from '../rule';

export interface NearMarker extends Finding {
  /** Of the file that it would have started. */
  readonly name: string;
  /** It looks exactly like a marker, so nobody wrote it as content. */
  readonly isLookalike: boolean;
}

interface Text {
  readonly data: Buffer;
  readonly firstLine: number;
}

// As Latin-1 spells their UTF-8: a no-break space, and the dashes that editors make of `--`.
const SPACE = String.raw`(?:[ \t]|\xc2\xa0)`;
const DASHES = String.raw`(?:--|\xe2\x80[\x93\x94])`;
const EDGE = String.raw`[^ \t\r\n-]`;
// A longer rule of dashes is ordinary content.
const NEAR_MARKER = new RegExp(
  String.raw`^(?!-- .* --\r?$)${SPACE}*${DASHES}${SPACE}*(${EDGE}(?:[^\r\n]{0,255}?${EDGE})??)${SPACE}*${DASHES}${SPACE}*(?=\r?$)`,
  'gm',
);

const decoded = (latin1: string): string => Buffer.from(latin1, 'latin1').toString();

export function findNearMarkers({ data, firstLine }: Text): NearMarker[] {
  let [line, counted] = [firstLine, 0];
  return Array.from(data.toString('latin1').matchAll(NEAR_MARKER), (found) => {
    line += countNewlines(data.subarray(counted, found.index));
    counted = found.index;
    const text = decoded(found[0]);
    return {
      line,
      name: decoded(found[1] ?? ''),
      isLookalike: /^--\s.*\s--\s*$/.test(text),
      message: `${goQuote(text)}, starts no file: a marker is "-- name --", with one plain space on each side of the name and none before or after`,
    };
  });
}

/** Lines that may have been meant to start a file, and do not. */
export const nearMarker: FileRule<Text> = { name: 'near-marker', check: findNearMarkers };
