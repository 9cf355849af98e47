import type { CommandEntry } from '../dispatch/entries';
import { cmp, cmpenv, cmpmatch, cmptree } from './compare';
import { replace, trimnl, unix2dos, unquote } from './edit';
import { exec, status } from './exec';
import { cd, chmod, cp, exists, mkdir, mv, rm, symlink } from './files';
import { skip, stop } from './flow';
import { help } from './help';
import { stdin, ttyin } from './input';
import { kill, wait } from './jobs';
import { grep, stderr, stdout, ttyout } from './match';
import { cat, echo, env } from './print';
import { sleep } from './sleep';
import { press, screen } from './terminal';
import { waitmatch } from './waitmatch';

export const builtinCommands: readonly CommandEntry[] = [
  ...[cd, chmod, cp, exists, mkdir, mv, rm, symlink],
  ...[replace, trimnl, unix2dos, unquote],
  ...[cmp, cmpenv, cmpmatch, cmptree, grep, stderr, stdout, ttyout],
  ...[exec, status, stdin, ttyin, kill, wait, waitmatch, screen, press, sleep],
  ...[cat, echo, env, help, skip, stop],
];
