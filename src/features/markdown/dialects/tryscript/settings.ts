// tryscript's settings, which its config file and a page's front matter spell alike.
import { errorMessage } from '../../../../util/errors';
import { READERS, type Reader } from '../../page/front-matter';
import { Entry } from '../../page/matter-entries';

export const KEYS = [...READERS.keys(), 'cwd'];

/** The entries that count. With no sandbox, commands run in the user's folder and nothing is copied. */
export function settingsOf(entries: readonly Entry[]): Entry[] {
  const last = (wanted: string): Entry | undefined => entries.findLast(({ key }) => key === wanted);
  const rest = entries.filter(({ key }) => key !== 'sandbox' && key !== 'cwd');
  const sandbox = last('sandbox');
  if (sandbox?.value === true || typeof sandbox?.value === 'string') return [sandbox, ...rest];
  const cwd = last('cwd');
  return [
    cwd?.value ? cwd : new Entry('cwd', 1, '.'),
    ...rest.filter(({ key }) => key !== 'fixtures'),
  ];
}

function readPatterns(entry: Entry): Map<string, string> {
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

export const readEntry: Reader = (entry, matter) => {
  if (entry.value === null || entry.value === undefined) return {};
  if (entry.key === 'cwd') return { cwd: { line: entry.line, dir: entry.text('a folder') } };
  if (entry.key === 'patterns')
    return { patterns: new Map([...matter.patterns, ...readPatterns(entry)]) };
  if (entry.key !== 'env') return READERS.get(entry.key)?.(entry, matter) ?? {};
  const env = new Map([...matter.env, ...entry.texts('names with values')]);
  // Only `path` has a say in it.
  env.delete('PATH');
  return { env };
};
