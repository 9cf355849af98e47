import fs from 'node:fs';
import path from 'node:path';
import { hasNativeFormat } from '../../core/process/executable';
import { candidates, type SearchContext } from '../../core/process/lookup';
import { OsError } from '../../util/os-error';
import { isWithin } from '../../util/paths';
import { shellQuote } from '../../util/shell-quote';
import { interpreterOf, readHead } from './interpreter';
import type { Keeper } from './keeper';
import type { Mount } from './mounts';

/** The container's files, as its programs see them. */
export class Inside {
  constructor(
    private readonly keeper: Pick<Keeper, 'ask'>,
    private readonly mounts: readonly Mount[],
  ) {}

  /** Finds a program on the script's PATH. */
  find(program: string, { cwd, getenv }: SearchContext): string | undefined {
    const files = Array.from(candidates(program, getenv), (file) => path.resolve(cwd, file));
    if (files.length === 0 || files.some((file) => file.includes('\0'))) return undefined;
    const first = 'if [ -f "$f" ] && [ -x "$f" ]; then printf %s "$f"; break; fi';
    return this.keeper.ask(`for f in ${shellQuote(...files)}; do ${first}; done`) || undefined;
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
    const code = /^(?:chdir|ENOENT|EACCES)/.exec(this.keeper.ask(tests.join('; ')))?.[0];
    if (code === 'chdir') throw new OsError('chdir', cwd, { code: 'ENOENT' });
    if (code) throw new OsError('fork/exec', program, { code });
    const head = this.#headIfShared(file);
    if (!head) return;
    const interpreter = interpreterOf(head);
    if (interpreter === undefined) {
      if (hasNativeFormat(head, 'linux')) return;
      throw new OsError('fork/exec', program, { code: 'ENOEXEC' });
    }
    const needed = shellQuote(path.resolve(cwd, interpreter.replaceAll('\0', '')));
    if (this.keeper.ask(`[ -e ${needed} ] && printf y`) !== '') return;
    const error = new OsError('fork/exec', program, { code: 'ENOENT' });
    error.message += ` (it needs ${interpreter}, which the image lacks)`;
    throw error;
  }

  /** The image's own programs are taken to fit it. */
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
