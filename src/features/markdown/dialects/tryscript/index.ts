// tryscript 0.1.7. Its config file and a page's front matter spell their settings alike.
import { errorMessage } from '../../../../util/errors';
import { PAGE_SYNTAX } from '../../../match/syntax';
import { type EntryReader, READERS } from '../../page/front-matter';
import { projectVariables } from '../../page/page-variables';
import { entriesOf, MatterEntry } from '../../page/yaml-entries';
import type { Dialect } from '../dialect';
import { PLAIN } from '../plain';
import { configReader } from './config';
import { marginBlocks, readConsole } from './fences';
import { accepts } from './verdict';

const KEYS = [...READERS.keys(), 'cwd'];

/** The entries that count. With no sandbox, commands run in the user's folder and nothing is copied. */
function settingsOf(entries: readonly MatterEntry[]): MatterEntry[] {
  const last = (wanted: string): MatterEntry | undefined =>
    entries.findLast(({ key }) => key === wanted);
  const rest = entries.filter(({ key }) => key !== 'sandbox' && key !== 'cwd');
  const sandbox = last('sandbox');
  if (sandbox?.value === true || typeof sandbox?.value === 'string') return [sandbox, ...rest];
  const cwd = last('cwd');
  return [
    cwd?.value ? cwd : new MatterEntry('cwd', 1, '.'),
    ...rest.filter(({ key }) => key !== 'fixtures'),
  ];
}

function readPatterns(entry: MatterEntry): Map<string, string> {
  const patterns = entry.texts('names with regular expressions, in quotes');
  for (const [name, source] of patterns) {
    try {
      new RegExp(source);
    } catch (error) {
      entry.refuse(`has a ${name} that is no regular expression: ${errorMessage(error)}`);
    }
  }
  return patterns;
}

const readEntry: EntryReader = (entry, matter) => {
  if (entry.value === null || entry.value === undefined) return {};
  if (entry.key === 'cwd') return { cwd: { line: entry.line, dir: entry.text('a folder') } };
  if (entry.key === 'patterns')
    return { patterns: new Map([...matter.patterns, ...readPatterns(entry)]) };
  if (entry.key !== 'env') return READERS.get(entry.key)?.(entry, matter) ?? {};
  const env = new Map([...matter.env, ...entry.texts('names with values')]);
  // tryscript changes PATH only through `path`.
  env.delete('PATH');
  return { env };
};

/** For one suite, whose pages share the config file. */
export function tryscript(): Dialect {
  const config = configReader(process.cwd());
  return {
    ...PLAIN,
    findBlocks: marginBlocks,
    roleOf({ body, isClosed, annotation }) {
      if (!isClosed || !body.some((line) => line.startsWith('$ '))) return undefined;
      return annotation?.word === 'skip' ? 'skipped' : 'console';
    },
    languages: ['console'],
    whyNoFence: 'tryscript wants just backticks and the language, at the start of a line',
    entries: (yaml) => settingsOf([...config(), ...entriesOf(yaml, 'core')]),
    readEntry,
    keys: KEYS,
    readConsole,
    variables: (root) => ({ NO_COLOR: '1', ...projectVariables(root) }),
    tool: {
      name: 'tryscript',
      shell: { program: '/bin/sh', keepsState: false },
      timeout: 30_000,
      fixed: { FORCE_COLOR: '0' },
      accepts,
    },
    syntax: {
      ...PAGE_SYNTAX,
      regexpLines: false,
      captures: false,
      escapes: false,
      bracketedEllipsis: false,
      finalEllipsis: true,
      reserved: /^[$>!?] /,
    },
  };
}
