// mdspec 0.3.5, as its command runs a page.

import { EMPTY } from '../../../util/bytes';
import type { ExpectedLine } from '../../match/line-edits';
import { PAGE_SYNTAX } from '../../match/syntax';
import {
  checked,
  isBlank,
  type PageCommand,
  statusIn,
  withoutFinalBlanks,
  withoutSign,
} from '../console/console-fence';
import { headingOptions, readOptions } from '../page/fence-info';
import type { EntryReader } from '../page/front-matter';
import { parseInfo } from '../page/info-string';
import type { Fence } from '../page/parse-page';
import type { Dialect } from './dialect';
import { PLAIN } from './plain';

const STATUS = /^\[\d+\]\s*$/;
const isCommand = (line: string): boolean => line.startsWith('$ ');

function readCommands({ line, body }: Fence, exit: number): PageCommand[] {
  const starts = body.flatMap((text, index) => (isCommand(text) ? [index] : []));
  return starts.map((start, position) => {
    const end = starts[position + 1];
    // What stands above the first command is its output too.
    const from = position === 0 ? 0 : start;
    const lines = body.slice(from, end).map((text, offset) => ({ index: from + offset, text }));
    const isOwn = ({ index, text }: ExpectedLine): boolean =>
      index === start || (index > start && text.startsWith('> '));
    const [own, others] = [lines.filter(isOwn), lines.filter((one) => !isOwn(one))];
    const statusLine = others.findLast(({ text }) => STATUS.test(text));
    return {
      line: line + 1 + start,
      text: own.map(({ text }) => text.slice(2)).join('\n'),
      endIndex: own.at(-1)?.index ?? start,
      lastIndex: lines.findLast((one) => !isBlank(one))?.index ?? start,
      stdout: withoutFinalBlanks(
        others.filter(({ text }) => !text.startsWith('! ') && !STATUS.test(text)),
      ),
      stderr: withoutFinalBlanks(
        others.filter(({ text }) => text.startsWith('! ')).map(withoutSign),
      ),
      status: end !== undefined ? undefined : statusLine ? statusIn(statusLine) : exit,
      statusLine,
    };
  });
}

const readEntry: EntryReader = (entry) => {
  if (entry.key !== 'mdspec') return {};
  const options = entry.texts('options with values');
  const plugin = options.get('plugin') ?? 'bash';
  if (plugin !== 'bash' && plugin !== 'sh') {
    entry.refuse(
      `names the plugin ${plugin}, and there are no plugins; to call a Node program without starting it anew, remove that line and use -warm`,
    );
  }
  const set = [...options].filter(([name, value]) => name !== 'reset' || value !== 'false');
  return { options: set.map(([name, value]) => [name, name === 'reset' ? undefined : value]) };
};

export const MDSPEC: Dialect = {
  ...PLAIN,
  roleOf({ info, body }) {
    if (/\sfile=\S/.test(info)) return 'file';
    return /^(?:console|sh)(?:\s|$)/.test(info) && body.some(isCommand) ? 'console' : undefined;
  },
  languages: ['console'],
  readEntry,
  keys: ['mdspec'],
  readConsole(fence, matter) {
    const inherited = [...(matter.options ?? []), ...headingOptions(fence)].filter(
      ([name]) => name !== 'exit',
    );
    const options = readOptions(fence, [
      ...new Map([...inherited, ...parseInfo(fence.info).options]),
    ]);
    return checked({ fence, options, commands: readCommands(fence, options.exit ?? 0) });
  },
  variables: () => ({ ROOT: process.env.ROOT || process.cwd() }),
  tool: {
    name: 'mdspec',
    shell: {
      program: 'bash',
      keepsState: true,
      timedOut: (milliseconds) => ({
        stdout: EMPTY,
        stderr: Buffer.from(`Command timed out after ${milliseconds}ms`),
        status: 124,
      }),
    },
    timeout: 30_000,
    fixed: { TERM: 'dumb' },
    joinsOutputs: true,
    callsFunctions: true,
  },
  syntax: {
    ...PAGE_SYNTAX,
    brackets: false,
    emptyWildcards: false,
    referencesCapture: true,
    regexpsAsText: false,
    escapes: false,
    unknowns: false,
    bareEllipsis: true,
    reserved: /^(?:[$>!] |\[\d+\]$)/,
  },
  constants: () => new Map(),
  statusLine: (status) => `[${status}]`,
};
