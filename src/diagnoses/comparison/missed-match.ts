// Why a pattern found nothing.
import type { Pattern } from '../../language/pattern';
import { firstMessage, type Rule } from '../rule';
import { type Content, LARGEST_EXPLAINED, withoutCR } from './content';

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

export const MISSED_MATCH_HINTS: readonly Rule<MissedMatch>[] = [quotedWork, carriageReturns];

export const missedMatchHints = (miss: MissedMatch): string[] =>
  firstMessage(MISSED_MATCH_HINTS, miss);
