// The built-in commands and conditions that Go lacks, but for those of other features.

import path from 'node:path';
import { NO_LIMIT, usageError } from '../../../core/commands/define';
import {
  ARCHITECTURES,
  defineCondition,
  goarch,
  goos,
  isAtLeast,
  SYSTEMS,
} from '../../../core/conditions';
import { Fault, Mismatch, ProgramFailure, parsing } from '../../../core/errors';
import { describeExit } from '../../../core/process/exit';
import type { ConditionEntry } from '../../../core/registry';
import type { Script } from '../../../core/script';
import { writeFile } from '../../../util/files';
import { goQuote, goUnescape } from '../../../util/go-strings';
import { TRIM_NEWLINE } from '../../update/rewrites';
import { addedCommand, print } from './define';
import { help } from './help';
import { sleep } from './sleep';
import { waitmatch } from './waitmatch';

const cat = addedCommand({
  name: 'cat',
  usage: 'file...',
  summary: 'Sets stdout to the contents of files, or of stdout, stderr or ttyout.',
  arity: [1, NO_LIMIT],
  paths: 'all',
  streams: 'all',
  takesPlainWords: true,
  async run(_ts, _neg, files, script) {
    const contents: Buffer[] = [];
    for (const file of files) contents.push(await script.files.loadStreamOrFile(file));
    print(script, Buffer.concat(contents));
  },
});

const echo = addedCommand({
  name: 'echo',
  usage: 'word...',
  summary: 'Sets stdout to the words, with spaces between them and a newline after.',
  takesPlainWords: true,
  run: (_ts, _neg, words, script) => print(script, Buffer.from(`${words.join(' ')}\n`)),
});

const trimnl = addedCommand({
  name: 'trimnl',
  usage: 'file...',
  summary: "Drops each file's final newline, which an archive cannot leave out.",
  arity: [1, NO_LIMIT],
  paths: 'all',
  rewrites: true,
  async run(_ts, _neg, files, { goldens }) {
    for (const file of files) await goldens.rewrite(file, TRIM_NEWLINE);
  },
});

const replace = addedCommand({
  name: 'replace',
  usage: '[old new]... file',
  summary:
    "Replaces text in a file in one pass; where two could match, the first wins. The texts take Go's string escapes.",
  paths: 'last',
  parse(args) {
    if (args.length % 2 !== 1) throw usageError('replace', '[old new]... file');
    // As Latin-1, in which every byte is a character.
    const texts = args.slice(0, -1).map((it) => parsing(() => goUnescape(it)).toString('latin1'));
    const replacements = new Map<string, string>();
    for (let i = 0; i < texts.length; i += 2) {
      const [old = '', replacement = ''] = texts.slice(i, i + 2);
      if (old === '') throw usageError('replace', '[old new]... file: an old text is empty');
      if (!replacements.has(old)) replacements.set(old, replacement);
    }
    return { replacements, file: args.at(-1) ?? '' };
  },
  async run(_ts, _neg, { replacements, file }, { files }) {
    const choices = Array.from(replacements.keys(), (old) => old.replace(/\W/g, '\\$&'));
    const anyOld = new RegExp(choices.join('|') || '(?!)', 'g');
    const text = (await files.load(file)).toString('latin1');
    const edited = text.replace(anyOld, (old) => replacements.get(old) ?? old);
    await files.store(file, Buffer.from(edited, 'latin1'));
  },
});

const append = addedCommand({
  name: 'append',
  usage: 'file text',
  summary:
    "Adds text to the end of a file, which it makes if need be. The text takes Go's string escapes.",
  arity: [2, 2],
  parse: ([file = '', text = '']) => ({ file, data: parsing(() => goUnescape(text)) }),
  run: (ts, _neg, { file, data }) => writeFile(ts.mkAbs(file), data, { append: true }),
});

const pipeStart = addedCommand({
  name: 'pipe-start',
  usage: 'name program [args...]',
  summary: 'Starts a background job whose input stays open, for send, waitmatch, wait and kill.',
  arity: [2, NO_LIMIT],
  negatable: true,
  takesPlainWords: true,
  parse([name = '', program = '', ...args]) {
    if (!/^\w+$/.test(name)) throw usageError('pipe-start', 'name program [args...]');
    return { name, program, args };
  },
  async run(
    _ts,
    _neg,
    { name, program, args },
    { findings, hooks, jobs, processes, settings, steps },
  ) {
    if (settings.container !== undefined)
      throw new Fault(
        'unsupported: pipe-start in a container, where input comes from a file; use pty-start',
      );
    const { PassThrough } = require('node:stream') as typeof import('node:stream');
    const commandLine = [path.basename(program), ...args].join(' ');
    const feed = new PassThrough();
    await jobs.add(name, commandLine, () => processes.start(program, args, { job: name, feed }));
    hooks.add({
      failed(line) {
        const waits =
          line?.parsed?.name === 'wait' && (line.parsed.args[0]?.value ?? name) === name;
        if (waits && steps.halted && !feed.writableEnded)
          findings.hints.add(
            `${name} may be waiting for more input; end that first, with "send -close ${name}"`,
          );
      },
    });
  },
});

const status = addedCommand({
  name: 'status',
  usage: 'N',
  summary: 'Checks the exit status of the last exec or "wait name".',
  arity: [1, 1],
  negatable: true,
  isReadOnly: true,
  parse([wanted = '']) {
    if (!/^\d+$/.test(wanted)) throw usageError('status', 'N');
    return wanted;
  },
  run(_ts, neg, wanted, { foreground: { lastEnd: end } }) {
    if (!end) throw new Fault('no exit status: status must follow an exec or "wait name"');
    if (end instanceof ProgramFailure) throw new Fault(`no exit status: ${end.message}`);
    if ((end.code === Number(wanted)) !== neg) return;
    if (neg) throw new Mismatch(`unexpected exit status ${wanted}`);
    throw new Mismatch(`have ${describeExit(end)}, want exit status ${wanted}`);
  },
});

export const addedCommands = [
  cat,
  echo,
  trimnl,
  replace,
  append,
  pipeStart,
  status,
  sleep,
  waitmatch,
  help,
];

type Test = ConditionEntry<Script>['run'];

const added = (label: string, summary: string, run: Test): ConditionEntry<Script> =>
  defineCondition('addition', label, summary, run);

/** For one that looks only at its argument and at this machine, so that `-check` may try it. */
const ofMachine = (
  label: string,
  summary: string,
  check: (argument: string) => boolean,
): ConditionEntry<Script> => ({
  ...added(label, summary, (_ts, argument) => check(argument)),
  check,
});

function isCurrent(name: string, known: readonly string[], current: string): boolean {
  // A misspelt name would be false on every machine, and its line would never run.
  if (!known.includes(name) && name !== 'wasip1') throw new Error(`unknown name ${goQuote(name)}`);
  return name === current;
}

export const addedConditions = [
  ofMachine('GOOS:NAME', 'This is the operating system.', (name) =>
    isCurrent(name, SYSTEMS, goos()),
  ),
  ofMachine('GOARCH:NAME', 'This is the architecture.', (name) =>
    isCurrent(name, ARCHITECTURES, goarch()),
  ),
  added('root', 'The user is root.', () => process.geteuid?.() === 0),
  added(
    'verbose',
    'The run is verbose: the verbose param or -v.',
    (_ts, _name, { settings }) => settings.verbose,
  ),
  added('env:NAME', 'The variable is set in the script, and not empty.', (ts, name) =>
    ts.getenv(name),
  ),
  ofMachine('node:VERSION', 'Node is at least this version, such as 22.3.', (version) =>
    isAtLeast(process.versions.node, version),
  ),
];
