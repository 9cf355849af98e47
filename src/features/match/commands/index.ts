import { type Definition, usageError } from '../../../core/commands/define';
import { Fault } from '../../../core/errors';
import type { Script } from '../../../core/script';
import { addedCommand } from '../../commands/added/define';
import type { CompareArgs } from './cmpmatch';

/** The facts of a comparison of `got` with `want` that has one switch. */
function comparing(
  name: string,
  flag: string,
  operands: string,
): Omit<Definition<CompareArgs, Script>, 'summary' | 'run'> &
  Required<Pick<Definition<CompareArgs, Script>, 'parse'>> {
  const usage = `[${flag}] ${operands}`;
  return {
    name,
    usage,
    negatable: true,
    paths: 'all',
    sets: 'captured',
    isReadOnly: true,
    parse(args, neg) {
      const hasFlag = args[0] === flag;
      const [got, want, ...rest] = args.slice(hasFlag ? 1 : 0);
      if (got === undefined || want === undefined || rest.length > 0 || want === flag)
        throw usageError(name, usage);
      if (got === want) throw new Fault(`${name}: cannot compare ${got} against itself`);
      return { neg, got, want, hasFlag };
    },
  };
}

const cmpmatchFacts = comparing('cmpmatch', '-unordered', 'got want');

/** Beside only one other word, `-json` is the name of a file. */
const isJson = (args: readonly string[]): boolean =>
  args.length > 2 && args.slice(0, 2).includes('-json');

export const matchCommands = [
  addedCommand({
    ...cmpmatchFacts,
    usage: '[-json] [-unordered] got want',
    parse: (args, neg) => ({
      ...cmpmatchFacts.parse(isJson(args) ? args.toSpliced(args.indexOf('-json'), 1) : args, neg),
      isJson: isJson(args),
    }),
    streams: 'first',
    golden: (args) => (isJson(args) ? 'json' : 'wildcards'),
    summary:
      'Checks that got matches the lines of want, which may have the wildcards of Markdown pages. Colours and the kind of line end are ignored. A capture sets the variable of its name. With -unordered, the lines pair off in any order. -json compares JSON by value.',
    run: (_ts, _neg, args, script) =>
      args.isJson
        ? (require('./cmpmatch-json') as typeof import('./cmpmatch-json')).cmpmatchJson(
            script,
            args,
          )
        : (require('./cmpmatch') as typeof import('./cmpmatch')).cmpmatch(script, args),
  }),
  addedCommand({
    ...comparing('cmptree', '-match', 'dir want'),
    golden: ([flag]) => (flag === '-match' ? 'wildcards' : undefined),
    summary:
      "Checks that a folder has the same files as the archive's sections under want/. With -match, each file is compared as by cmpmatch.",
    run: (_ts, _neg, args, script) =>
      (require('./cmptree') as typeof import('./cmptree')).cmptree(script, args),
  }),
];
