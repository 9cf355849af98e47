import fs from 'node:fs';
import path from 'node:path';
import { withFinalNewline } from '../../util/bytes';
import { errorCode } from '../../util/errors';
import { makeDirs, stat, tryStat } from '../../util/files';
import { OsError, osCall } from '../../util/os-error';
import { isWithin, landingPlace } from '../../util/paths';
import { removeTreeInBackground } from '../../util/remove-tree';
import { Fault, Mismatch } from '../errors';
import { UNQUOTE } from '../goldens';
import { goCommand, NO_LIMIT, usageError } from './define';

export const cd = goCommand({
  name: 'cd',
  usage: 'dir',
  summary: 'Changes the directory for later lines.',
  arity: [1, 1],
  paths: 'all',
  run(ts, _neg, [dir = ''], script) {
    try {
      ts.chdir(dir);
    } catch (error) {
      throw errorCode(error) === 'ENOENT' ? new Mismatch(`directory ${dir} does not exist`) : error;
    }
    script.transcript.line(ts.cwd);
  },
});

export const chmod = goCommand({
  name: 'chmod',
  usage: 'perm paths...',
  summary: 'Sets the permissions of files to an octal mode, from 000 to 777.',
  arity: [2, NO_LIMIT],
  paths: 'all',
  parse([mode = '', ...files]) {
    if (!/^0*[0-7]{1,3}$/.test(mode)) throw new Fault(`invalid mode: ${mode}`);
    return { mode: Number.parseInt(mode, 8), files };
  },
  run(ts, _neg, { mode, files }) {
    for (const file of files.map((name) => ts.mkAbs(name))) {
      osCall('chmod', file, () => fs.chmodSync(file, mode));
    }
  },
});

/** Links inside the tree are copied as links. */
function copyTree(from: string, to: string): Promise<void> {
  const source = landingPlace(from);
  if (isWithin(source, landingPlace(to))) throw new Fault(`cp: cannot copy ${from} into itself`);
  return (require('fs-extra') as typeof import('fs-extra')).copy(source, to);
}

export const cp = goCommand({
  name: 'cp',
  usage: '[-r] src... dst',
  summary:
    'Copies files, or stdout, stderr or ttyout, to a file or into a directory. -r copies directories too.',
  paths: 'all',
  streams: 'all',
  takesPlainWords: true,
  parse(args) {
    if (args.length < 2) throw usageError('cp', 'src... dst');
    return args;
  },
  async run(ts, _neg, words, script) {
    // To Go, `-r` is a file name. It stays one wherever that can make sense.
    const isRecursive = words[0] === '-r' && words.length > 2 && !tryStat(ts.mkAbs('-r'));
    const args = words.slice(isRecursive ? 1 : 0);
    const destination = ts.mkAbs(args.at(-1) ?? '');
    const intoDir = tryStat(destination)?.isDirectory();
    if (args.length > 2 && !intoDir) {
      throw new Mismatch(`cp: destination ${destination} is not a directory`);
    }
    for (const source of args.slice(0, -1)) {
      const stats = script.streams.named(source) ? undefined : stat(ts.mkAbs(source));
      const target = intoDir ? path.join(destination, path.basename(source)) : destination;
      if (isRecursive && stats?.isDirectory()) await copyTree(ts.mkAbs(source), target);
      else
        await script.files.store(
          target,
          await script.files.loadStreamOrFile(source),
          (stats?.mode ?? 0o666) & 0o777,
        );
    }
  },
});

export const exists = goCommand({
  name: 'exists',
  usage: '[-readonly] [-exec] file...',
  summary:
    'Checks that each file exists; with -readonly, that nobody may write it; with -exec, that it is executable.',
  negatable: true,
  paths: 'all',
  isReadOnly: true,
  takesPlainWords: true,
  parse: (args) => ({ args, ...existsFlags(args, false) }),
  run(ts, neg, asked, script) {
    // To Go, `-exec` is a file name. It stays one wherever that can make sense.
    const isFlag = asked.files[0] === '-exec' && !tryStat(ts.mkAbs('-exec'));
    const { readonly, executable, files } = isFlag ? existsFlags(asked.args, true) : asked;
    for (const file of files.map((name) => ts.mkAbs(name))) {
      const stats = tryStat(file);
      const fitsExec = !executable || script.processes.find(file) !== undefined;
      if (neg) {
        if (!stats || !fitsExec) continue;
        const kind = stats.isDirectory() ? 'directory' : 'file';
        throw new Mismatch(`${kind} ${file} unexpectedly exists`);
      }
      if (!stats) throw new Mismatch(`${file} does not exist`);
      if (readonly && stats.mode & 0o222) throw new Mismatch(`${file} exists but is writable`);
      if (!fitsExec) throw new Mismatch(`${file} exists but is not executable`);
    }
  },
});

function existsFlags(
  args: readonly string[],
  knowsExec: boolean,
): { readonly: boolean; executable: boolean; files: string[] } {
  const files = [...args];
  const take = (flag: string): boolean => files[0] === flag && files.shift() !== undefined;
  const readonlyFirst = take('-readonly');
  const executable = knowsExec && files.length > 1 && take('-exec');
  const readonly = readonlyFirst || (executable && take('-readonly'));
  if (files.length === 0) throw usageError('exists', '[-readonly] file...');
  return { readonly, executable, files };
}

export const mkdir = goCommand({
  name: 'mkdir',
  usage: 'dir...',
  summary: 'Creates directories, with any missing parents.',
  arity: [1, NO_LIMIT],
  paths: 'all',
  takesPlainWords: true,
  run(ts, _neg, dirs) {
    for (const dir of dirs) makeDirs(ts.mkAbs(dir));
  },
});

export const mv = goCommand({
  name: 'mv',
  usage: 'old new',
  summary: 'Renames a file or a directory.',
  arity: [2, 2],
  paths: 'all',
  run(ts, _neg, args) {
    const [from, to] = args.map((name) => ts.mkAbs(name)) as [string, string];
    osCall('rename', `${from} ${to}`, () => {
      // Go never renames onto a directory, where the kernel would replace an empty one.
      const target = fs.lstatSync(to, { throwIfNoEntry: false });
      if (target?.isDirectory() && (fs.lstatSync(from).ino !== target.ino || from === to)) {
        throw new OsError('rename', to, { code: 'EEXIST' });
      }
      fs.renameSync(from, to);
    });
  },
});

const FINAL_SLASHES = process.platform === 'win32' ? /(?<=[^:\\/])[\\/]+$/ : /(?<=[^/])\/+$/;

/** The script must wait for these anyway, and waking a thread would take longer than they do. */
const FEW_FOLDERS = 2;

/** `dir` has no links in its path. */
function liesAbove(file: string, dir: string): boolean {
  const name = path.basename(file);
  // Following links is slow, and cannot change the last name.
  if (!name.startsWith('.') && !dir.toLowerCase().includes(name.toLowerCase())) return false;
  const place = path.join(landingPlace(path.dirname(file)), name);
  return place !== dir && isWithin(place, dir);
}

export const rm = goCommand({
  name: 'rm',
  usage: 'file...',
  summary: 'Removes files and directory trees. One that is missing is no error.',
  arity: [1, NO_LIMIT],
  paths: 'all',
  takesPlainWords: true,
  async run(ts, _neg, files) {
    for (const file of files.map((name) => ts.mkAbs(name))) {
      // `rm $UNSET/` names the root.
      if (liesAbove(file, ts.workDir)) {
        throw new Fault(`rm: refusing to remove ${file}, which holds the work directory`);
      }
      if (path.basename(file) === '.') throw new OsError('RemoveAll', file, { code: 'EINVAL' });
      // With a final slash, a link would stand for the directory that it points to.
      await removeTreeInBackground(file.replace(FINAL_SLASHES, ''), FEW_FOLDERS);
    }
  },
});

export const symlink = goCommand({
  name: 'symlink',
  usage: 'file -> target',
  summary: "Creates a symbolic link. A relative target starts at the link's directory.",
  arity: [3, 3],
  paths: 'all',
  parse([name = '', arrow, target = '']) {
    if (arrow !== '->') throw usageError('symlink', 'file -> target');
    return { name, target };
  },
  run(ts, _neg, { name, target }) {
    const link = ts.mkAbs(name);
    osCall('symlink', `${target} ${link}`, () => fs.symlinkSync(target, link));
  },
});

export const unix2dos = goCommand({
  name: 'unix2dos',
  usage: 'paths...',
  summary: 'Ends every line of the files with CRLF.',
  arity: [1, NO_LIMIT],
  paths: 'all',
  async run(_ts, _neg, names, { files }) {
    for (const name of names) {
      const text = withFinalNewline(await files.load(name)).toString('latin1');
      await files.store(name, Buffer.from(text.replace(/\r?\n/g, '\r\n'), 'latin1'));
    }
  },
});

export const unquote = goCommand({
  name: 'unquote',
  usage: 'file...',
  summary: 'Removes the > from the start of each line, so that a file can hold "-- name --" lines.',
  paths: 'all',
  rewrites: true,
  async run(_ts, _neg, files, { goldens }) {
    for (const file of files) await goldens.rewrite(file, UNQUOTE);
  },
});
