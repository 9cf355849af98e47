// A marker that starts no file leaves its fixture in the golden file above.
import { goQuote } from '../../../util/go-strings';
import { brokenMarkerName } from '../archive/broken-marker';
import { findNearMarkers } from '../archive/near-marker';
import type { FileRule } from '../rule';
import type { Overwrite } from './overwrite';

/** A line with its words blotted out. If the output has one like it, the program prints such lines. */
const shapeOf = (text: string): string => text.replace(/[^\s#-](?:.*[^\s-])?/, 'x');
const printsSuch = ({ fresh }: Overwrite, text: string): boolean =>
  fresh.some((line) => /[-\u2013\u2014]/.test(line) && shapeOf(line) === shapeOf(text));

export const fileBelowNearMarker: FileRule<Overwrite> = {
  name: 'file-below-near-marker',
  check(change) {
    const { section, old, fresh } = change;
    const printed = new Set(fresh);
    return findNearMarkers({ data: section.data, firstLine: section.line + 1 })
      .filter(({ line, isLookalike }) => {
        const text = old[line - section.line - 1] as string;
        return !printed.has(text) && (isLookalike || !printsSuch(change, text));
      })
      .slice(0, 1);
  },
};

export const fileBelowBrokenMarker: FileRule<Overwrite> = {
  name: 'file-below-broken-marker',
  check(change) {
    const broken = change.lost.find(({ line, text }) => {
      const isDiffHeader = change.old[line - change.section.line]?.startsWith('+++ ');
      const name = isDiffHeader
        ? undefined
        : brokenMarkerName(text, (one) => change.archive.names(one));
      return name !== undefined && !printsSuch(change, text);
    });
    if (!broken) return [];
    const message = `${goQuote(broken.text)}, starts no file: a marker is "-- name --" on a line of its own`;
    return [{ line: broken.line, message }];
  },
};
