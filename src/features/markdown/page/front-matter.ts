import path from 'node:path';
import { variableFault, variableKey } from '../../../core/state/variables';
import { isOneEditApart } from '../../../util/spelling';
import { namedPatternFault } from '../../match/regexp';
import { parseTimeout, TIMEOUT_FORM } from './fence-info';
import type { Info } from './info-string';
import type { MatterEntry } from './yaml-entries';

export interface Hook {
  readonly line: number;
  readonly command: string;
}

/** A file or folder to copy: `source` is relative to the page, and `dest` to the sandbox. */
export interface Copy {
  readonly line: number;
  readonly source: string;
  readonly dest: string;
}

export interface FrontMatter {
  readonly env: ReadonlyMap<string, string>;
  readonly patterns: ReadonlyMap<string, string>;
  readonly copies: readonly Copy[];
  readonly path: readonly string[];
  readonly timeout?: number;
  readonly before: readonly Hook[];
  readonly after: readonly Hook[];
  /** A folder of the user's, relative to the page, in which to run in place of a new one. */
  readonly cwd?: { readonly line: number; readonly dir: string };
  /** For every fence. */
  readonly options?: Info['options'];
}

export const NO_MATTER: FrontMatter = {
  env: new Map(),
  patterns: new Map(),
  copies: [],
  path: [],
  before: [],
  after: [],
};

/** What a key changes in the settings so far. */
export type EntryReader = (entry: MatterEntry, matter: FrontMatter) => Partial<FrontMatter>;

const hooks = (entry: MatterEntry): Hook[] =>
  entry.list().map((item) => ({
    line: entry.line,
    command: entry.text('a command, or a list of them', item),
  }));

export const READERS: ReadonlyMap<string, EntryReader> = new Map<string, EntryReader>([
  ['env', (entry) => ({ env: readEnv(entry) })],
  ['patterns', (entry) => ({ patterns: readPatterns(entry) })],
  ['fixtures', (entry, { copies }) => ({ copies: [...copies, ...readFixtures(entry)] })],
  ['sandbox', (entry, { copies }) => ({ copies: [...readSandbox(entry), ...copies] })],
  [
    'path',
    (entry, matter) => ({
      path: [...entry.list().map((dir) => entry.text('a list of folders', dir)), ...matter.path],
    }),
  ],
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
export const readEntry: EntryReader = (entry, matter) => {
  const read = READERS.get(entry.key);
  if (read) return read(entry, matter);
  const advice = UNSUPPORTED.get(entry.key);
  if (advice) entry.refuse(`is not supported: ${advice}`);
  // Short keys are one letter away from too many ordinary words.
  const typed = entry.key.toLowerCase();
  const meant = [...READERS.keys()].find(
    (key) => key === typed || `${key}s` === typed || (key.length > 5 && isOneEditApart(key, typed)),
  );
  return meant ? entry.refuse(`is unknown (did you mean "${meant}"?)`) : {};
};

function readEnv(entry: MatterEntry): Map<string, string> {
  const env = entry.texts('names with values');
  for (const [name, value] of env) {
    const fault = variableFault(name, value);
    if (fault) entry.refuse(`has an ${fault}`);
    if (variableKey(name) === variableKey('PATH')) entry.refuse('cannot set PATH; use "path"');
  }
  return env;
}

function readPatterns(entry: MatterEntry): Map<string, string> {
  const patterns = entry.texts('names with regular expressions, in quotes');
  for (const [name, regexp] of patterns) {
    const fault = namedPatternFault(name, regexp);
    if (fault) entry.refuse(fault);
  }
  return patterns;
}

function readFixtures(entry: MatterEntry): Copy[] {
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

function readSandbox(entry: MatterEntry): Copy[] {
  const source = entry.text('true or a folder');
  if (/^false$/i.test(source)) entry.refuse(`cannot be false: ${OWN_DIRECTORY}`);
  return /^(?:true)?$/i.test(source) ? [] : [{ line: entry.line, source, dest: '.' }];
}
