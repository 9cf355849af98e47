// Rules that only `-check` applies: a run either shows these by failing, or must allow them as Go does.

import path from 'node:path';
import { splitLines, toText } from '../../../util/bytes';
import { compareBytes, goQuote } from '../../../util/go-strings';
import type { ParsedScript } from '../parsed-script';
import { notExecutable } from '../program/not-executable';
import type { FileRule } from '../rule';
import { brokenMarkerName } from './broken-marker';
import { findNearMarkers } from './near-marker';

const repeatedName: FileRule<ParsedScript> = {
  name: 'repeated-name',
  check({ sections }) {
    const lines = new Map<string, number>();
    return sections.flatMap(({ name, line }) => {
      const earlier = lines.get(path.posix.normalize(name));
      lines.set(path.posix.normalize(name), line);
      return earlier === undefined
        ? []
        : [
            {
              line,
              message: `${name} replaces the file of that name at line ${earlier}; rename one`,
            },
          ];
    });
  },
};

const lostMarker: FileRule<ParsedScript> = {
  name: 'lost-marker',
  check(archive) {
    const isMissing = (name: string): boolean =>
      archive.statements.some(({ args }) => args.some(({ value }) => value === name)) &&
      !archive.sections.some((section) => section.name === name);
    return findNearMarkers(archive)
      .filter(
        ({ isLookalike, name }) =>
          isLookalike || isMissing(name) || /^[\w/-]+\.[a-z]\w{0,4}$/.test(name),
      )
      .map(({ line, message }) => ({ line, message: message.replace('", starts', '" starts') }));
  },
};

const brokenMarker: FileRule<ParsedScript> = {
  name: 'broken-marker',
  check({ sections }) {
    const names = new Set(sections.map(({ name }) => name));
    return sections.flatMap(({ line, data }) => {
      if (!data.includes('-- ')) return [];
      return splitLines(toText(data)).flatMap((written, index) => {
        const text = written.trimEnd();
        // Other forms are too like a diff's header, or a comment in SQL that names its own file.
        const name = /^-- \S+(?: --.+)?$/.test(text)
          ? brokenMarkerName(text, () => false)
          : undefined;
        if (name === undefined || names.has(name) || /\.(?:sql|lua|hs)$/.test(name)) return [];
        const message = `${goQuote(text)} starts no file: a marker is "-- name --" on a line of its own`;
        return [{ line: line + 1 + index, message }];
      });
    });
  },
};

const fileAsFolder: FileRule<ParsedScript> = {
  name: 'file-as-folder',
  check({ sections }) {
    const names = new Set(sections.map(({ name }) => name));
    return sections.flatMap(({ name, line }) => {
      const folders = Array.from(name.matchAll(/\//g), ({ index }) => name.slice(0, index));
      const file = folders.find((folder) => names.has(folder));
      return file
        ? [{ line, message: `${file} cannot be both a file and the folder of ${name}; rename one` }]
        : [];
    });
  },
};

/** A run sees the file's mode. Here it is enough that nothing could have set it. */
export const stubWithoutChmod: FileRule<ParsedScript> = {
  name: 'stub-without-chmod',
  check({ script, statements, sections }) {
    if (!script.includes('PATH=') || script.includes('chmod')) return [];
    const dirs = statements
      .flatMap(({ name, args }) => (name === 'env' ? args : []))
      .flatMap(({ value }) =>
        value.startsWith('PATH=') ? value.slice(5).replaceAll('$/', '/').split(/\$?:/) : [],
      );
    return sections.flatMap(({ name, line, data }) => {
      const dir = path.posix.join('$WORK', path.posix.dirname(name));
      const isStub =
        dirs.includes(dir) && !path.extname(name) && data.toString('latin1', 0, 2) === '#!';
      const message = isStub && notExecutable.check({ file: name, isExecutable: false, script });
      return message ? [{ line, message }] : [];
    });
  },
};

export const STATIC_FINDINGS: readonly FileRule<ParsedScript>[] = [
  repeatedName,
  fileAsFolder,
  lostMarker,
  brokenMarker,
];

export const unsortedNames: FileRule<ParsedScript> = {
  name: 'unsorted-names',
  check: ({ sections }) =>
    sections.flatMap(({ name, line }, index) => {
      const previous = sections[index - 1]?.name;
      if (previous === undefined || compareBytes(previous, name) <= 0) return [];
      return [
        {
          line,
          message: `${name} must come before ${previous} (because requireSortedNames is enabled)`,
        },
      ];
    }),
};

function holdsWord(text: string, word: string): boolean {
  const isEdge = (character = ' '): boolean => !/[\w.-]/.test(character);
  for (let at = text.indexOf(word); at >= 0 && word !== ''; at = text.indexOf(word, at + 1)) {
    if (isEdge(text[at - 1]) && isEdge(text[at + word.length])) return true;
  }
  return false;
}

const unnamedSection: FileRule<ParsedScript> = {
  name: 'unnamed-section',
  check(archive) {
    const commands = archive.script.replace(/^\s*#.*/gm, '');
    // A folder's name stands for all that is in it.
    const isNamed = (file: string): boolean =>
      file.split('/').some((part) => part !== '$WORK' && holdsWord(commands, part));
    return archive.sections
      .filter(({ name }) => !isNamed(name))
      .map(({ name, line }) => ({ line, message: `no line names ${name}` }));
  },
};

export const ARCHIVE_NOTES: readonly FileRule<ParsedScript>[] = [unnamedSection];
