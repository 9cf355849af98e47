// The keys of a page's front matter, as YAML reads them.
import path from 'node:path';
import { invalidByte } from '../../../util/bytes';
import { errorMessage } from '../../../util/errors';
import { PageFault } from '../page-fault';

/** A key's value, with the means to check it. */
export class MatterEntry {
  constructor(
    readonly key: string,
    readonly line: number,
    /** Text, a list or a `Map`. */
    readonly value: unknown,
    private readonly origin = 'front matter',
  ) {}

  refuse(reason: string): never {
    throw new PageFault(this.line, `${this.origin} "${this.key}" ${reason}`);
  }

  text(expected: string, value = this.value): string {
    if (typeof value === 'number' || typeof value === 'boolean') return String(value);
    if (typeof value !== 'string') this.refuse(`takes ${expected}`);
    if (invalidByte(value) !== undefined) this.refuse('is not valid UTF-8; save the page as UTF-8');
    return value;
  }

  list(): unknown[] {
    return Array.isArray(this.value) ? this.value : this.value ? [this.value] : [];
  }

  texts(expected: string, value = this.value): Map<string, string> {
    if (!value) return new Map();
    if (!(value instanceof Map)) this.refuse(`takes ${expected}`);
    return new Map(
      Array.from(value, ([k, v]) => [this.text(expected, k), this.text(expected, v ?? '')]),
    );
  }
}

/** On first use, since it is slow to load and most pages have no front matter. */
function loadYaml(): typeof import('yaml') {
  // By its folder: for the name, Jest 29 with jsdom picks the ES module that is meant for browsers.
  return require(path.dirname(require.resolve('yaml/package.json')));
}

const notYaml = (line: number, error: unknown): PageFault =>
  new PageFault(line, `the front matter is not YAML: ${errorMessage(error)}`);

const DEEPEST_YAML = 100;

/** Reading deeper YAML can take minutes, in which nothing else gets a turn. */
function requireShallow(yaml: string): void {
  const { Lexer, Parser } = loadYaml();
  const parser = new Parser();
  for (const token of new Lexer().lex(yaml)) {
    Array.from(parser.next(token));
    if (parser.stack.length > DEEPEST_YAML)
      throw new PageFault(
        1,
        `the front matter is nested more than ${DEEPEST_YAML} deep, which is the limit for YAML`,
      );
  }
}

/** With the failsafe schema every scalar is text, so that a version 1.10 does not become 1.1. */
export function entriesOf(
  yaml: string | undefined,
  schema: 'failsafe' | 'core' = 'failsafe',
): MatterEntry[] {
  if (yaml === undefined) return [];
  requireShallow(yaml);
  const { parseDocument, isMap, isNode, LineCounter } = loadYaml();
  const lineCounter = new LineCounter();
  const document = parseDocument(yaml, { schema, lineCounter, prettyErrors: false });
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line + 1;
  const [error] = document.errors;
  if (error) throw notYaml(lineAt(error.pos[0]), error);
  if (!isMap(document.contents)) return [];
  return document.contents.items.map(({ key, value }) => {
    const line = lineAt(key?.range[0]);
    try {
      const content = isNode(value) ? value.toJS(document, { mapAsMap: true }) : undefined;
      return new MatterEntry(String(key), line, content);
    } catch (badAlias) {
      throw notYaml(line, badAlias);
    }
  });
}
