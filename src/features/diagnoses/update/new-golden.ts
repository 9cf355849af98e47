// A file that is missing is either a golden file still to be made, or one that the program failed
// to write. These rules refuse to add a section for what may be the latter.

import type { ParsedLine } from '../../../core/line';
import { quoteMeta } from '../../../util/go-strings';
import type { FileSection, ParsedScript } from '../parsed-script';
import type { Rule } from '../rule';
import { WordIndex } from '../word-index';

export interface NewGolden {
  readonly archive: IndexedScript;
  /** From `$WORK`, with slashes. Undefined for a path outside it. */
  readonly name: string | undefined;
  /** The deepest of its folders that exists, likewise; empty for `$WORK` itself. */
  readonly existingFolder: string;
  /** What the last command printed. */
  readonly output: readonly Buffer[];
}

const SEARCHED_BYTES = 2 ** 20;

export interface IndexedScript {
  readonly statements: WordIndex<ParsedLine>;
  readonly names: WordIndex<FileSection>;
  readonly contents: WordIndex<FileSection>;
}

export const indexScript = ({ statements, sections }: ParsedScript): IndexedScript => ({
  statements: new WordIndex(statements, ({ args }) => args.map(({ value }) => value).join(' ')),
  names: new WordIndex(sections, ({ name }) => name),
  contents: new WordIndex(sections, ({ data }) => data.toString('latin1', 0, SEARCHED_BYTES)),
});

/** Nobody has a program write such a file, and the words are common in other text. */
export const GOLDEN_NAME = /^(?:want|golden|expect)|[._-](?:want|golden|expected)\b/i;

/** The file, and its folders that do not exist either. In a folder of golden files, its whole path. */
function missingNames({ name = '', existingFolder }: NewGolden): string[] {
  const folders = name.split('/').slice(0, -1);
  if (folders.some((folder) => GOLDEN_NAME.test(folder))) return [name];
  return name.slice(existingFolder.length).split('/').filter(Boolean);
}

const asWord = (name: string): RegExp =>
  new RegExp(`(?<![\\w.-])${quoteMeta(name)}(?![\\w-]|\\.\\w)`);
const isOwnUse = ({ name, facts }: ParsedLine): boolean =>
  /^cmp\w*$/.test(name) || !!facts.rewrites;
const isInText = (data: Buffer, name: string): boolean =>
  !GOLDEN_NAME.test(name) &&
  /\./.test(name) &&
  asWord(name).test(data.toString('utf8', 0, SEARCHED_BYTES));

/** Their messages follow "NAME was not added to the script: ". */
export const NEW_GOLDEN_REFUSALS: readonly Rule<NewGolden>[] = [
  {
    name: 'outside-work',
    check: ({ name }) => (name === undefined ? 'it is outside the work directory' : undefined),
  },
  {
    name: 'unfit-name',
    check: ({ name = '' }) =>
      /[\n\r]|^\s|\s$/.test(name) ? 'a marker cannot hold its name' : undefined,
  },
  {
    name: 'named-by-another-line',
    check(golden) {
      const base = missingNames(golden).at(-1);
      const isNamed = ({ name: command, args }: ParsedLine, name: string): boolean =>
        args.some(({ value }) =>
          GOLDEN_NAME.test(name)
            ? name === base &&
              !/^(?:echo|stdout|stderr)$/.test(command) &&
              new RegExp(`(?:^|[/=>] ?)${quoteMeta(name)}$`).test(value)
            : asWord(name).test(value),
        );
      for (const name of missingNames(golden)) {
        const user = golden.archive.statements
          .mentioning(name)
          .find((one) => !isOwnUse(one) && isNamed(one, name));
        if (user)
          return `line ${user.number} names ${name} too, so a program may have been meant to write it`;
      }
      return undefined;
    },
  },
  {
    name: 'compared-as-output',
    check({ archive, name = '' }) {
      const user = archive.statements.mentioning(name).find(({ name: command, args }) => {
        const got = args.at(-2)?.value.replace(/^\$WORK\//, '');
        return (
          command.startsWith('cmp') &&
          got === name &&
          !/^std(?:out|err)$/.test(args.at(-1)?.value ?? '')
        );
      });
      return user && `line ${user.number} takes it for a program's output`;
    },
  },
  {
    name: 'named-by-program',
    check(golden) {
      const name = missingNames(golden).at(-1) ?? '';
      const section = golden.archive.contents
        .mentioning(name)
        .find(({ data }) => isInText(data, name));
      const namer =
        section?.name ?? (golden.output.some((data) => isInText(data, name)) && 'the output');
      return namer ? `${namer} names it, so a program may have been meant to write it` : undefined;
    },
  },
  {
    name: 'in-folder-of-program',
    check({ archive, existingFolder: folder }) {
      const isAt = (word: string): boolean => `/${word}/`.includes(`/${folder}/`);
      const isOwn =
        folder === '' ||
        archive.names.mentioning(folder).some(({ name }) => isAt(name)) ||
        archive.statements
          .mentioning(folder)
          .some(({ name, args }) => name === 'mkdir' && args.some(({ value }) => isAt(value)));
      return isOwn
        ? undefined
        : `the script did not make the folder ${folder}, so a program may have been meant to write it (a golden file in $WORK is added)`;
    },
  },
];
