import { isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import path from 'node:path';
import { quoteWord } from '../core/language/lexer';
import { type ArchiveFile, format, needsQuote, parse, quote, write } from '../core/txtar';
import { endsLine, withFinalNewline } from '../util/bytes';
import { decodeText } from '../util/encoding';
import { errorMessage } from '../util/errors';
import { readFile, stat } from '../util/files';
import { compareBytes, trimSpace } from '../util/go-strings';
import { osCall } from '../util/os-error';
import { describeFlags, type Flag, FlagError, isOn, type ParsedArgs, parseFlags } from './flags';
import { printError, readInput, writeAll } from './stdio';

interface TxtarTool<Name extends string> {
  readonly name: string;
  readonly usage: string;
  readonly flags: Readonly<Record<Name | 'help', Flag>>;
  run(args: ParsedArgs<Name | 'help'>): unknown;
}

const HELP: Flag = { help: 'show this text' };

export async function runTool<Name extends string>(tool: TxtarTool<Name>): Promise<void> {
  const usage = `usage: ${tool.name} ${tool.usage}\n${describeFlags(tool.flags)}`;
  try {
    const args = parseFlags(process.argv.slice(2), tool.flags);
    if (isOn(args, 'help')) writeAll(1, usage);
    else await tool.run(args);
  } catch (error) {
    printError(`${tool.name}: ${errorMessage(error)}\n${error instanceof FlagError ? usage : ''}`);
    process.exitCode = error instanceof FlagError ? 2 : 1;
  }
}

export const txtarX: TxtarTool<'C'> = {
  name: 'txtar-x',
  usage: '[flags] [file]',
  flags: { C: { value: 'DIR', help: 'extract into this directory (default ".")' }, help: HELP },
  async run({ operands: [file, ...rest], given }) {
    if (rest.length > 0) throw new FlagError('only one archive can be extracted');
    const saved =
      file === undefined ? await readInput() : osCall('open', file, () => fs.readFileSync(file));
    write(parse(decodeText(saved).data), given.get('C')?.at(-1) ?? '.');
  },
};

export const txtarC: TxtarTool<'a' | 'quote'> = {
  name: 'txtar-c',
  usage: '[flags] dir >saved.txtar',
  flags: {
    a: { help: 'include files whose names start with a dot' },
    quote: { help: 'quote files that hold file markers, instead of leaving them out' },
    help: HELP,
  },
  run(args) {
    const [dir, ...rest] = args.operands;
    if (dir === undefined || rest.length > 0) throw new FlagError('name one directory');
    if (!stat(dir).isDirectory()) throw new Error(`${dir} is not a directory`);
    let comment = '';
    const files: ArchiveFile[] = [];
    for (const file of regularFiles(dir, isOn(args, 'a') ?? false)) {
      const name = path.relative(dir, file).replaceAll(path.sep, '/');
      const data = storable(file, name, isOn(args, 'quote') ?? false);
      if (data && needsQuote(data)) comment += `unquote ${quoteWord(name)}\n`;
      if (data) files.push({ name, data: needsQuote(data) ? quote(data) : data });
    }
    writeAll(1, format({ comment, files }));
  },
};

function regularFiles(dir: string, withDotFiles: boolean): string[] {
  return osCall('open', dir, () => fs.readdirSync(dir, { withFileTypes: true }))
    .filter(({ name }) => withDotFiles || !name.startsWith('.'))
    .sort((a, b) => compareBytes(a.name, b.name))
    .flatMap((entry) => {
      const file = path.join(dir, entry.name);
      if (entry.isDirectory()) return regularFiles(file, withDotFiles);
      return entry.isFile() ? [file] : [];
    });
}

/** A file's content, or undefined, with the reason printed, if an archive cannot hold it. */
function storable(file: string, name: string, mayQuote: boolean): Buffer | undefined {
  const note = (text: string): undefined => void printError(`txtar-c: ${file}: ${text}\n`);
  if (name.includes('\n') || trimSpace(name) !== name) {
    return note('ignoring file whose name a marker line cannot hold');
  }
  const data = readFile(file);
  if (!isUtf8(data)) return note('ignoring file with invalid UTF-8 data');
  if (!endsLine(data)) note('adding final newline');
  if (needsQuote(data) && !mayQuote) return note('ignoring file with txtar marker in');
  return withFinalNewline(data);
}
