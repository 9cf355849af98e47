import { type Rewrite, TRIM_NEWLINE, UNQUOTE } from '../../features/update/rewrites';
import { withFinalNewline } from '../../util/bytes';
import type { Internals } from '../dispatch/entries';
import { ANY, addedCommand, goCommand, usageError } from './define';

type Files = Internals['files'];

/** Edits a file as Latin-1, in which every byte is a character. */
async function editText(files: Files, file: string, edit: (data: Buffer) => string): Promise<void> {
  await files.store(file, Buffer.from(edit(await files.load(file)), 'latin1'));
}

/** Edits files in a way that an update of them can undo. */
async function rewriteAll(files: Files, names: readonly string[], rewrite: Rewrite): Promise<void> {
  for (const file of names.map((name) => files.mkAbs(name))) {
    const data = await (files.golden?.read(file) ?? files.load(file));
    await files.store(file, rewrite.apply(data));
    files.golden?.noteRewrite(file, rewrite);
  }
}

export const unquote = goCommand({
  name: 'unquote',
  usage: 'file...',
  summary: 'Removes the > from the start of each line, so that a file can hold "-- name --" lines.',
  run: (_ts, _neg, names, { files }) => rewriteAll(files, names, UNQUOTE),
});

export const trimnl = addedCommand({
  name: 'trimnl',
  usage: 'file...',
  summary: "Drops each file's final newline, which an archive cannot leave out.",
  arity: [1, ANY],
  run: (_ts, _neg, names, { files }) => rewriteAll(files, names, TRIM_NEWLINE),
});

export const unix2dos = goCommand({
  name: 'unix2dos',
  usage: 'paths...',
  summary: 'Ends every line of the files with CRLF.',
  arity: [1, ANY],
  async run(_ts, _neg, files, engine) {
    for (const file of files) {
      await editText(engine.files, file, (data) =>
        withFinalNewline(data).toString('latin1').replace(/\r?\n/g, '\r\n'),
      );
    }
  },
});

export const replace = addedCommand({
  name: 'replace',
  usage: '[old new]... file',
  summary:
    "Replaces text in a file in one pass; where two could match, the first wins. The texts take Go's string escapes.",
  async run(ts, _neg, args, engine) {
    if (args.length % 2 !== 1) throw usageError('replace', '[old new]... file');
    const texts = args.slice(0, -1).map((text) => ts.unescape(text).toString('latin1'));
    const replacements = new Map<string, string>();
    for (let i = 0; i < texts.length; i += 2) {
      const [old = '', replacement = ''] = texts.slice(i, i + 2);
      if (old === '') throw usageError('replace', '[old new]... file: an old text is empty');
      if (!replacements.has(old)) replacements.set(old, replacement);
    }
    const choices = Array.from(replacements.keys(), (old) => old.replace(/\W/g, '\\$&'));
    const anyOld = new RegExp(choices.join('|') || '(?!)', 'g');
    await editText(engine.files, args.at(-1) ?? '', (data) =>
      data.toString('latin1').replace(anyOld, (old) => replacements.get(old) ?? old),
    );
  },
});
