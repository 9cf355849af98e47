import path from 'node:path';
import { variableFault, variableKey } from '../../engine/environment/variables';
import { namedPatternFault } from '../../expect/regexp';
import { invalidByte } from '../../text/bytes';
import { errorMessage } from '../../text/errors';
import { isOneEditApart } from '../../text/spelling';
import { PageFault } from '../page-fault';
import { parseTimeout, TIMEOUT_FORM } from './fence-info';

export interface Hook {
  readonly line: number;
  readonly command: string;
}

/** A file or folder to copy: `source` is relative to the page, and `dest` to `$WORK`. */
export interface Copy {
  readonly line: number;
  readonly source: string;
  readonly dest: string;
}

export interface FrontMatter {
  env: ReadonlyMap<string, string>;
  patterns: ReadonlyMap<string, string>;
  copies: readonly Copy[];
  path: readonly string[];
  timeout?: number;
  before: readonly Hook[];
  after: readonly Hook[];
}

/** A key's value, with the means to check it. */
class Entry {
  constructor(
    readonly key: string,
    readonly line: number,
    readonly value: unknown,
  ) {}

  refuse(reason: string): never {
    throw new PageFault(this.line, `front matter "${this.key}" ${reason}`);
  }

  text(expected: string, value = this.value): string {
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

type Reader = (entry: Entry, matter: FrontMatter) => Partial<FrontMatter>;

const hooks = (entry: Entry): Hook[] =>
  entry.list().map((item) => ({
    line: entry.line,
    command: entry.text('a command, or a list of them', item),
  }));

const READERS = new Map<string, Reader>([
  ['env', (entry) => ({ env: readEnv(entry) })],
  ['patterns', (entry) => ({ patterns: readPatterns(entry) })],
  ['fixtures', (entry, { copies }) => ({ copies: [...copies, ...readFixtures(entry)] })],
  ['sandbox', (entry, { copies }) => ({ copies: [...readSandbox(entry), ...copies] })],
  ['path', (entry) => ({ path: entry.list().map((dir) => entry.text('a list of folders', dir)) })],
  [
    'timeout',
    (entry) => ({
      timeout: parseTimeout(entry.text(TIMEOUT_FORM)) ?? entry.refuse(`takes ${TIMEOUT_FORM}`),
    }),
  ],
  ['before', (entry) => ({ before: hooks(entry) })],
  ['after', (entry) => ({ after: hooks(entry) })],
]);

const OWN_DIRECTORY = 'commands run in a new work directory; copy files into it with "fixtures"';
const NAME_PROGRAMS = 'use "path", or the programs param';

/** The other tools' keys that would change the result, and what to do instead. */
const UNSUPPORTED = new Map([
  ['cwd', OWN_DIRECTORY],
  ['bin', NAME_PROGRAMS],
  ['binName', NAME_PROGRAMS],
  ['packageBin', NAME_PROGRAMS],
  ['vars', 'use "env"'],
  ['mdspec', 'there are no plugins, and options go on each fence'],
]);

/** Keys that no such tool knows, such as `title`, are for whatever else reads the page. */
export function readFrontMatter(yaml: string | undefined): FrontMatter {
  const matter: FrontMatter = {
    env: new Map(),
    patterns: new Map(),
    copies: [],
    path: [],
    before: [],
    after: [],
  };
  for (const entry of yaml === undefined ? [] : entriesOf(yaml)) {
    const read = READERS.get(entry.key);
    if (read) Object.assign(matter, read(entry, matter));
    else refuseIfMeantForUs(entry);
  }
  return matter;
}

function refuseIfMeantForUs(entry: Entry): void {
  const advice = UNSUPPORTED.get(entry.key);
  if (advice) entry.refuse(`is not supported: ${advice}`);
  // Short keys are one letter away from too many ordinary words.
  const typed = entry.key.toLowerCase();
  const meant = [...READERS.keys()].find(
    (key) => key === typed || `${key}s` === typed || (key.length > 5 && isOneEditApart(key, typed)),
  );
  if (meant) entry.refuse(`is unknown (did you mean "${meant}"?)`);
}

/** Slow to load, and most pages have no front matter. */
function loadYaml(): typeof import('yaml') {
  // By its folder: for the name, Jest 29 with jsdom picks the ES module that is meant for browsers.
  return require(path.dirname(require.resolve('yaml/package.json')));
}

const notYaml = (line: number, error: unknown): PageFault =>
  new PageFault(line, `the front matter is not YAML: ${errorMessage(error)}`);

function entriesOf(yaml: string): Entry[] {
  const { parseDocument, isMap, isNode, LineCounter } = loadYaml();
  const lineCounter = new LineCounter();
  // With this schema every scalar is text, so that a version 1.10 does not become 1.1.
  const document = parseDocument(yaml, { schema: 'failsafe', lineCounter, prettyErrors: false });
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line + 1;
  const [error] = document.errors;
  if (error) throw notYaml(lineAt(error.pos[0]), error);
  if (!isMap(document.contents)) return [];
  return document.contents.items.map(({ key, value }) => {
    const line = lineAt(key?.range[0]);
    try {
      const content = isNode(value) ? value.toJS(document, { mapAsMap: true }) : undefined;
      return new Entry(String(key), line, content);
    } catch (badAlias) {
      throw notYaml(line, badAlias);
    }
  });
}

function readEnv(entry: Entry): Map<string, string> {
  const env = entry.texts('names with values');
  for (const [name, value] of env) {
    const fault = variableFault(name, value);
    if (fault) entry.refuse(`has an ${fault}`);
    if (variableKey(name) === variableKey('PATH')) entry.refuse('cannot set PATH; use "path"');
  }
  return env;
}

function readPatterns(entry: Entry): Map<string, string> {
  const patterns = entry.texts('names with regular expressions, in quotes');
  for (const [name, regexp] of patterns) {
    const fault = namedPatternFault(name, regexp);
    if (fault) entry.refuse(fault);
  }
  return patterns;
}

function readFixtures(entry: Entry): Copy[] {
  const expected = 'a list of paths, or of "source" with an optional "dest"';
  return entry.list().map((item) => {
    const fields =
      typeof item === 'string' ? new Map([['source', item]]) : entry.texts(expected, item);
    const source = fields.get('source');
    const hasOthers = [...fields.keys()].some((key) => key !== 'source' && key !== 'dest');
    if (!source || hasOthers) return entry.refuse(`takes ${expected}`);
    return { line: entry.line, source, dest: fields.get('dest') ?? path.basename(source) };
  });
}

function readSandbox(entry: Entry): Copy[] {
  const source = entry.text('true or a folder');
  if (/^false$/i.test(source)) entry.refuse(`cannot be false: ${OWN_DIRECTORY}`);
  return /^(?:true)?$/i.test(source) ? [] : [{ line: entry.line, source, dest: '.' }];
}
