import { invalidByte, toBuffer } from '../../../util/bytes';
import { LATE_OPENER } from '../diagnoses/page';
import { type BlockFinder, type Fence, type Page, parsePage } from './parse-page';

const TAB_STOP = 4;

export const sameLines = (a: readonly string[], b: readonly string[]): boolean =>
  a.length === b.length && a.every((line, index) => line === b[index]);

/** The page with new lines in fences, by index. Throws unless it then reads as intended. */
export function withBodies(
  page: Page,
  bodies: ReadonlyMap<number, readonly string[]>,
  findBlocks: BlockFinder,
): Page {
  const pieces: (readonly string[])[] = [];
  let copied = 0;
  for (const fence of page.fences) {
    const body = bodies.get(fence.index);
    if (!body) continue;
    pieces.push(page.lines.slice(copied, fence.line - 1), rebuild(page, fence, body));
    copied = fence.line + fence.body.length + 1;
  }
  const changed = parsePage(
    toBuffer([...pieces.flat(), ...page.lines.slice(copied)].join('')),
    findBlocks,
  );
  const misread = page.fences.find(({ index, body }) => {
    const read = changed.fences[index];
    return !read || !sameLines(read.body, bodies.get(index) ?? body);
  });
  if (!misread) return changed;
  throw cannotHold(misread, 'blanks alone on a line are lost in a list');
}

function cannotHold({ line }: Fence, reason: string): Error {
  return new Error(`the fence at line ${line} cannot hold the new content: ${reason}`);
}

/** The lines of a fence with another body, from marker to marker. Throws if it cannot hold that. */
export function rebuild({ lines }: Page, fence: Fence, body: readonly string[]): string[] {
  const old = lines.slice(fence.line - 1, fence.line + fence.body.length + 1);
  const [opening = '', closing = ''] = [old[0], old.at(-1)];
  const lead = opening.slice(0, fence.column - 1);
  const marker = /^(?:`+|~+)/.exec(opening.slice(lead.length))?.[0] ?? '';
  const grown = markerAround(body, marker);
  const grow = (line: string): string =>
    line.replace(/`+|~+/, (run) => (run.length < grown.length ? grown : run));

  // Lines that stay keep their own bytes.
  const spellings = new Map<string, string[]>();
  for (let index = fence.body.length - 1; index >= 0; index--) {
    const line = fence.body[index] as string;
    if (!spellings.has(line)) spellings.set(line, []);
    spellings.get(line)?.push(old[index + 1] as string);
  }
  const prefix = continuationOf(lead);
  const lineEnd = /\r\n?|\n/.exec(opening)?.[0];
  const spell = (line: string): string => {
    if (/[\r\0]/.test(line) || invalidByte(line) !== undefined) {
      throw cannotHold(fence, 'it has a carriage return or bytes that are not text');
    }
    return (line === '' ? prefix.trimEnd() : prefix + line) + lineEnd;
  };
  return [
    grow(opening),
    ...body.map((line) => spellings.get(line)?.pop() ?? spell(line)),
    grow(closing),
  ];
}

/** A marker that no line of the body closes, or seems to open again. */
function markerAround(body: readonly string[], marker: string): string {
  const sign = marker.charAt(0);
  const run = new RegExp(`^[ \\t]*(${sign}+)`);
  const lengthIn = (line: string): number => {
    const found = run.exec(line)?.[1] ?? LATE_OPENER.exec(line)?.[1] ?? '';
    return found.startsWith(sign) ? found.length : 0;
  };
  const longest = body.reduce((most, line) => Math.max(most, lengthIn(line)), 0);
  return longest < marker.length ? marker : sign.repeat(longest + 1);
}

/** What keeps a later line in the lists and quotes that `lead` opens or continues. */
function continuationOf(lead: string): string {
  let prefix = '';
  for (const character of lead) {
    if (character === '\t') prefix += ' '.repeat(TAB_STOP - (prefix.length % TAB_STOP));
    else prefix += character;
  }
  // A quote takes one space after its sign, which must not be the content's or a list's.
  return prefix.replace(/>(?! )/g, '> ').replace(/[^>]/g, ' ');
}
