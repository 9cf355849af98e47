import fs from 'node:fs';
import path from 'node:path';
import { candidates, hasNativeFormat, type SearchContext } from '../../core/process/executable';
import { OsError } from '../../util/os-error';
import { isWithin } from '../../util/paths';
import { shellQuote } from '../../util/shell-quote';
import type { ControlShell } from './control-shell';
import type { Mount } from './mounts';

/** The container's files, as its programs see them. */
export class ContainerFiles {
  constructor(
    private readonly control: Pick<ControlShell, 'ask'>,
    private readonly mounts: readonly Mount[],
  ) {}

  /** Finds a program on the script's PATH. */
  find(program: string, { cwd, getenv }: SearchContext): string | undefined {
    const files = Array.from(candidates(program, getenv), (file) => path.resolve(cwd, file));
    if (files.length === 0 || files.some((file) => file.includes('\0'))) return undefined;
    const first = 'if [ -f "$f" ] && [ -x "$f" ]; then printf %s "$f"; break; fi';
    return this.control.ask(`for f in ${shellQuote(...files)}; do ${first}; done`) || undefined;
  }

  /** Throws what the kernel would answer. An engine would only give a status of 126 or 127. */
  assertStartable(program: string, cwd: string): void {
    const file = path.resolve(cwd, program);
    const [dir, it] = [shellQuote(cwd), shellQuote(file)];
    const tests = [
      `[ -d ${dir} ] || printf chdir`,
      `[ -e ${it} ] || printf ENOENT`,
      `[ -f ${it} ] && [ -x ${it} ] || printf EACCES`,
    ];
    const code = /^(?:chdir|ENOENT|EACCES)/.exec(this.control.ask(tests.join('; ')))?.[0];
    if (code === 'chdir') throw new OsError('chdir', cwd, { code: 'ENOENT' });
    if (code) throw new OsError('fork/exec', program, { code });
    const head = this.#headIfShared(file);
    if (!head) return;
    const interpreter = requiredInterpreter(head);
    if (interpreter === undefined) {
      if (hasNativeFormat(head, 'linux')) return;
      throw new OsError('fork/exec', program, { code: 'ENOEXEC' });
    }
    const needed = shellQuote(path.resolve(cwd, interpreter.replaceAll('\0', '')));
    if (this.control.ask(`[ -e ${needed} ] && printf y`) !== '') return;
    const error = new OsError('fork/exec', program, { code: 'ENOENT' });
    error.message += ` (it needs ${interpreter}, which the image lacks)`;
    throw error;
  }

  /** Undefined for the image's own programs, which are assumed to be able to start in it. */
  #headIfShared(file: string): Buffer | undefined {
    try {
      const real = fs.realpathSync.native(file);
      const isShared = (one: string): boolean =>
        this.mounts.some(({ target }) => isWithin(target, one));
      return isShared(file) && isShared(real) ? readHead(real) : undefined;
    } catch {
      return undefined;
    }
  }
}

const HEAD_SIZE = 65_536;
const PT_INTERP = 3;

export function readHead(file: string): Buffer {
  const fd = fs.openSync(file, 'r');
  try {
    const head = Buffer.allocUnsafe(HEAD_SIZE);
    return head.subarray(0, fs.readSync(fd, head));
  } finally {
    fs.closeSync(fd);
  }
}

/** The file that the kernel needs to run this one: that of its `#!` line, or its dynamic loader. */
export function requiredInterpreter(head: Buffer): string | undefined {
  return /^#![ \t]*([^ \t\n]+)/.exec(head.toString('utf8', 0, 256))?.[1] ?? loaderOf(head);
}

/** Of a 64-bit, little-endian ELF file. */
function loaderOf(head: Buffer): string | undefined {
  if (head.length < 64 || head.toString('hex', 0, 6) !== '7f454c460201') return undefined;
  const word = (at: number): number => Number(head.readBigUInt64LE(at));
  const [table, entrySize, count] = [word(32), head.readUInt16LE(54), head.readUInt16LE(56)];
  for (let index = 0; index < count; index++) {
    const entry = table + index * entrySize;
    if (entry + 40 > head.length) break;
    if (head.readUInt32LE(entry) !== PT_INTERP) continue;
    const end = word(entry + 8) + word(entry + 32) - 1;
    return end < head.length ? head.toString('utf8', word(entry + 8), end) : undefined;
  }
  return undefined;
}
