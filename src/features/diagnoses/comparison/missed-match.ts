// Why a pattern found nothing.

import type { Pattern } from '../../../core/language/pattern';
import type { Content } from '../../../core/line';
import { toBuffer, toText } from '../../../util/bytes';
import { firstMessage, type Rule } from '../rule';
import { LARGEST_EXPLAINED, withoutCR, withoutEscapes } from './content';
import { unseenDifference } from './near-miss';

export interface MissedMatch {
  readonly source: string;
  readonly pattern: Pattern;
  readonly text: Content;
}

const quotedWork: Rule<MissedMatch> = {
  name: 'quoted-work',
  check({ source }) {
    if (!/(?<!\\)\$(?:WORK\b|\{WORK)/.test(source)) return undefined;
    return "$WORK is not expanded inside single quotes, and the log only abbreviates it; write 'before '${WORK@R}' after'";
  },
};

const carriageReturns: Rule<MissedMatch> = {
  name: 'carriage-returns',
  check({ pattern, text: { name, data } }) {
    if (data.length > LARGEST_EXPLAINED || !data.includes('\r\n')) return undefined;
    if (!pattern.test(Buffer.from(withoutCR(data), 'latin1'))) return undefined;
    return `${name} has CRLF line ends, without which the pattern would match; write \\r? before $ or \\n`;
  },
};

const escapeCodes: Rule<MissedMatch> = {
  name: 'escape-codes-in-text',
  check({ pattern, text: { name, data } }) {
    if (data.length > LARGEST_EXPLAINED || !data.includes(0x1b)) return undefined;
    const plain = withoutEscapes(data);
    if (!pattern.test(plain) && !pattern.test(Buffer.from(withoutCR(plain), 'latin1')))
      return undefined;
    return `${name} has escape codes, such as colours, without which the pattern would match; "env NO_COLOR=1" stops most, and "cmpmatch" and "waitmatch -screen" ignore them`;
  },
};

const unicodeForms: Rule<MissedMatch> = {
  name: 'unicode-forms-in-text',
  check({ source, pattern, text: { name, data } }) {
    if (data.length > LARGEST_EXPLAINED || !/[^ -~]/.test(source)) return undefined;
    const form = ['NFC', 'NFD'].find((one) => pattern.test(toBuffer(toText(data).normalize(one))));
    return (
      form &&
      `the pattern would match if the accents in ${name} were composed as in the pattern, which is Unicode ${form}, not ${form === 'NFC' ? 'NFD' : 'NFC'}`
    );
  },
};

const unseenText: Rule<MissedMatch> = {
  name: 'unseen-text',
  check(miss) {
    const cause = unseenDifference({ kind: 'no-match', ...miss });
    return cause && `the pattern would match if ${cause} were ignored`;
  },
};

const MISSED_MATCH_HINTS: readonly Rule<MissedMatch>[] = [
  quotedWork,
  carriageReturns,
  escapeCodes,
  unicodeForms,
  unseenText,
];

export const missedMatchHints = (miss: MissedMatch): string[] =>
  firstMessage(MISSED_MATCH_HINTS, miss);
