import { isUtf8 } from 'node:buffer';
import type { Pattern } from '../language/pattern';
import { withFinalNewline } from '../text/bytes';

// Beyond this, working out a hint would cost more than the comparison did.
const LARGEST_EXPLAINED = 16 * 2 ** 20;

const withoutCR = (data: Buffer): string => data.toString('latin1').replaceAll('\r\n', '\n');

const withoutNonAscii = (data: Buffer): string =>
  data.toString('latin1').replace(/[\x80-\xff]+/g, '?');

function withoutTrailingSpace(data: Buffer): string {
  const lines = withoutCR(withFinalNewline(data)).split('\n');
  return lines.map((line) => line.trimEnd()).join('\n');
}

interface Side {
  readonly name: string;
  readonly data: Buffer;
}

/** Names a difference that a diff cannot show. */
export function invisibleDifference(actual: Side, expected: Side): string | undefined {
  if (actual.data.length + expected.data.length > LARGEST_EXPLAINED) return undefined;
  const same = (normalise: (data: Buffer) => string): boolean =>
    normalise(actual.data) === normalise(expected.data);
  const only = `${actual.name} and ${expected.name} differ only in`;
  if (same(withoutCR)) {
    return expected.data.includes('\r\n')
      ? `${only} line ends: ${expected.name} has CRLF. If Git converted the script, put "*.txtar -text" in .gitattributes`
      : `${only} line ends: ${actual.name} has CRLF. "unix2dos ${expected.name}" converts the other side`;
  }
  if (same((data) => withFinalNewline(data).toString('latin1'))) {
    return actual.data.length < expected.data.length
      ? `${only} the final newline, which ${actual.name} lacks. "trimnl ${expected.name}" drops it`
      : `${only} the final newline, which ${expected.name} lacks`;
  }
  if (same(withoutTrailingSpace)) {
    const hasCRLF = actual.data.includes('\r\n') || expected.data.includes('\r\n');
    return `${only} trailing space${hasCRLF ? ' and CRLF line ends' : ''}`;
  }
  if (same((data) => withoutTrailingSpace(data).trimEnd())) return `${only} blank lines at the end`;
  if (same((data) => data.toString('latin1').replace(/^\xef\xbb\xbf/, ''))) {
    return `${only} a byte-order mark`;
  }
  const [legacy, alsoLegacy] = [actual, expected].filter(({ data }) => !isUtf8(data));
  if (legacy && !alsoLegacy && same(withoutNonAscii)) {
    return `${only} characters beyond ASCII, and ${legacy.name} is not UTF-8`;
  }
  return undefined;
}

/** Explains why a pattern found nothing. */
export function missedMatch(source: string, pattern: Pattern, text: Side): string | undefined {
  if (/(?<!\\)\$(?:WORK\b|\{WORK)/.test(source)) {
    return "$WORK is not expanded inside single quotes, and the log only abbreviates it; write 'before '${WORK@R}' after'";
  }
  const { name, data } = text;
  if (data.length > LARGEST_EXPLAINED || !data.includes('\r\n')) return undefined;
  if (!pattern.test(Buffer.from(withoutCR(data), 'latin1'))) return undefined;
  return `${name} has CRLF line ends, without which the pattern would match; write \\r? before $ or \\n`;
}
