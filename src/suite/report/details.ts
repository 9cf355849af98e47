import type { EntryKind, LogEntry } from '../../core/state/transcript';
import type { Excerpt, Outcome } from '../../core/test-case';
import { type Colour, linesOf, oneLine, type Paint, place } from './text';

const LONGEST_SOURCE_LINE = 200;
const COLOURS: Partial<Record<EntryKind, Colour>> = {
  heading: 'dim',
  failure: 'red',
  command: 'bold',
};

function diffLines(text: string, paint: Paint): string[] {
  const [, actual, expected, ...body] = linesOf(text);
  const colours: Record<string, Colour> = { '-': 'red', '+': 'green', '@': 'cyan' };
  return [
    paint('red', `${actual} (actual)`),
    paint('green', `${expected} (expected)`),
    ...body.map((line) => {
      const colour = colours[line.charAt(0)];
      return colour ? paint(colour, line) : line;
    }),
  ];
}

export function logLines(entries: readonly LogEntry[], paint: Paint): string[] {
  return entries.flatMap(({ kind, text }, index) => {
    // Go's log pads with blank lines, and runs on where output lacks its newline.
    if (text === '\n' && index > 0) return [];
    if (kind === 'diff') return diffLines(text, paint);
    const colour = COLOURS[kind];
    return linesOf(text).map((line) => (colour ? paint(colour, line) : line));
  });
}

function codeFrame({ firstLine, lines }: Excerpt, failing: number, paint: Paint): string[] {
  const width = String(firstLine + lines.length - 1).length;
  return lines.map((source, index) => {
    const gutter = `${String(firstLine + index).padStart(width)} |`;
    const clipped =
      source.length > LONGEST_SOURCE_LINE ? `${source.slice(0, LONGEST_SOURCE_LINE)}…` : source;
    const text = oneLine(clipped).replace(/\u240d$/, '');
    if (firstLine + index !== failing) return paint('dim', `  ${gutter} ${text}`.trimEnd());
    return `${paint('red', '>')} ${gutter} ${text}`;
  });
}

/** Each failure's place and message, with its lines of the script. */
export function failureLines({ result, excerpts }: Outcome, paint: Paint): string[] {
  return result.failures.flatMap(({ line, message }) => {
    const excerpt = excerpts.get(line);
    return [
      `${paint('cyan', place(result.file, line))}: ${paint('bold', linesOf(message)[0] ?? '')}`,
      ...(excerpt ? codeFrame(excerpt, line, paint) : []),
      '',
    ];
  });
}
