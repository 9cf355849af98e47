import { type Node, Parser } from 'commonmark';
import { toText } from '../../../util/bytes';

export interface Heading {
  readonly line: number;
  readonly text: string;
}

/** A comment such as `<!-- skip -->`, which holds up to the next heading. */
export interface Annotation {
  readonly line: number;
  readonly word: string;
}

export interface Fence {
  /** Its place among the page's fences, which no update changes. */
  readonly index: number;
  /** Of the opening marker, from 1. */
  readonly line: number;
  readonly column: number;
  readonly info: string;
  /** Without line ends, and without the indentation and `>` of what the fence lies in. */
  readonly body: readonly string[];
  readonly isClosed: boolean;
  readonly heading: Heading | undefined;
  readonly annotation: Annotation | undefined;
}

export interface Blocks {
  readonly fences: readonly Fence[];
  /** The lines that HTML comments take. */
  readonly comments: readonly (readonly [first: number, last: number])[];
}

/** Looks at a page's lines, of which the first `skipped` are its front matter. */
export type BlockFinder = (lines: readonly string[], skipped: number) => Blocks;

export interface Page extends Blocks {
  readonly text: Buffer;
  /** With their line ends. */
  readonly lines: readonly string[];
  /** The YAML between the two `---` lines, the first of which is line 1. */
  readonly frontMatter: string | undefined;
  /** How many lines that takes, with those two. */
  readonly matterLines: number;
}

export function parsePage(text: Buffer, findBlocks: BlockFinder): Page {
  const lines = toText(text).match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
  const end = frontMatterEnd(lines);
  return {
    text,
    lines,
    frontMatter: end > 0 ? lines.slice(1, end - 1).join('') : undefined,
    matterLines: end,
    ...findBlocks(lines, end),
  };
}

/** How many lines the front matter takes. */
function frontMatterEnd(lines: readonly string[]): number {
  const isRule = (line = ''): boolean => line.trimEnd() === '---';
  if (!isRule(lines[0])) return 0;
  const end = lines.findIndex((line, index) => index > 0 && isRule(line)) + 1;
  // No YAML has such a line: this is a page that starts with a thematic break.
  return lines.slice(0, end).some((line) => /^(?:```|~~~)/.test(line)) ? 0 : end;
}

export function commonMarkBlocks(lines: readonly string[], skipped: number): Blocks {
  const document = new Parser().parse('\n'.repeat(skipped) + lines.slice(skipped).join(''));
  const fences: Fence[] = [];
  const comments: [number, number][] = [];
  let heading: Heading | undefined;
  let annotation: Annotation | undefined;
  let line = 1;
  for (const node of descendants(document)) {
    // Only blocks know where they are.
    line = node.sourcepos?.[0][0] ?? line;
    if (node.type === 'heading') {
      heading = { line, text: textOf(node) };
      annotation = undefined;
    } else if (node.type === 'html_inline' || node.type === 'html_block') {
      const word = /<!--\s*(skip|only)\s*-->/i.exec(node.literal ?? '')?.[1];
      if (word) annotation = { line, word: word.toLowerCase() };
      if (node.type === 'html_block' && /^\s*<!--/.test(node.literal ?? '')) {
        comments.push([line, node.sourcepos[1][0]]);
      }
    } else if (node.type === 'code_block' && node.info !== null) {
      const [[, column], [lastLine]] = node.sourcepos;
      const body = (node.literal ?? '').split('\n').slice(0, -1);
      const isClosed = lastLine > line + body.length;
      const { info } = node;
      fences.push({
        index: fences.length,
        line,
        column,
        info,
        body,
        isClosed,
        heading,
        annotation,
      });
    }
  }
  return { fences, comments };
}

function* descendants(root: Node): Generator<Node> {
  const walker = root.walker();
  for (let step = walker.next(); step; step = walker.next()) if (step.entering) yield step.node;
}

function textOf(heading: Node): string {
  const pieces = Array.from(descendants(heading), ({ type, literal }) =>
    type === 'softbreak' ? ' ' : type === 'text' || type === 'code' ? literal : '',
  );
  return pieces.join('').trim();
}
