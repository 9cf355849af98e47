// tryscript reads a page by lines, and knows nothing else of Markdown.
import type { ExpectedLine } from '../../../match/line-edits';
import {
  type ConsoleFence,
  isBlank,
  withoutFinalBlanks,
  withoutSign,
} from '../../console/console-fence';
import type { Annotation, Blocks, Fence, Heading } from '../../page/parse-page';

const OPENING = /^(`{3,})(console|bash)\s*$/;
const HEADING = /^#+\s+(?:Test:\s*)?(\S.*)$/;

export function marginBlocks(withEnds: readonly string[], skipped: number): Blocks {
  const lines = withEnds.map((line) => line.replace(/\r?\n$/, ''));
  const fences: Fence[] = [];
  let heading: Heading | undefined;
  let annotation: Annotation | undefined;
  let isBelowHeading = false;
  let fenceEnd = -1;
  for (let at = skipped; at < lines.length; at++) {
    const [text, line] = [lines[at] as string, at + 1];
    const title = HEADING.exec(text)?.[1]?.trim();
    // To tryscript a `# comment` in a fence ends an annotation too. We do not name tests by it.
    if (title !== undefined) [annotation, isBelowHeading] = [undefined, true];
    if (title !== undefined && at > fenceEnd) heading = { line, text: withoutComments(title) };
    const word = /<!--\s*(skip|only)\s*-->/i.exec(text)?.[1]?.toLowerCase();
    if (word && isBelowHeading && annotation?.word !== 'skip') annotation = { line, word };
    const [, marker, info = ''] = (at > fenceEnd && OPENING.exec(text)) || [];
    if (marker === undefined) continue;
    const closing = new RegExp(`^${marker}\`*\\s*$`);
    fenceEnd = line;
    while (fenceEnd < lines.length && !closing.test(lines[fenceEnd] as string)) fenceEnd++;
    const [body, isClosed] = [lines.slice(line, fenceEnd), fenceEnd < lines.length];
    fences.push({
      index: fences.length,
      line,
      column: 1,
      info,
      body,
      isClosed,
      heading,
      annotation,
    });
  }
  return { fences, comments: [] };
}

const withoutComments = (title: string): string => title.replace(/\s*<!--.*?-->/g, '');

/** A fence has one command. All its lines are joined by spaces, wherever they stand. */
export function readConsole(fence: Fence): ConsoleFence {
  const own: ExpectedLine[] = [];
  const others: ExpectedLine[] = [];
  for (const [index, text] of fence.body.entries()) {
    const continues = text.startsWith('> ') && own.at(-1)?.index === index - 1;
    (text.startsWith('$ ') || continues ? own : others).push({ index, text });
  }
  const [start, endIndex] = [own[0]?.index ?? 0, own.at(-1)?.index ?? 0];
  const statusLine = others.findLast(({ text }) => text.startsWith('? '));
  const stderr = withoutFinalBlanks(
    others.filter(({ text }) => text.startsWith('! ')).map(withoutSign),
  );
  const command = {
    line: fence.line + 1 + start,
    text: own
      .map(({ text }) => text.slice(2).replace(/\\$/, ''))
      .join(' ')
      .trim(),
    endIndex,
    lastIndex: Math.max(others.findLast((line) => !isBlank(line))?.index ?? 0, endIndex),
    stdout: withoutFinalBlanks(others.filter(({ text }) => !/^[?!] /.test(text))),
    stderr: stderr.length > 0 ? stderr : undefined,
    status: statusLine ? Number.parseInt(statusLine.text.slice(2), 10) : 0,
    statusLine,
  };
  return { fence, options: {}, commands: [command] };
}
