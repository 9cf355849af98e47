import { Skip } from '../errors';
import type { CommandEntry } from '../registry';
import { cmp, cmpenv } from './compare';
import { goCommand, type Internals } from './define';
import { exec, kill, stdin, ttyin, wait } from './exec';
import { cd, chmod, cp, exists, mkdir, mv, rm, symlink, unix2dos, unquote } from './files';
import { grep, stderr, stdout, ttyout } from './match';

const env = goCommand({
  name: 'env',
  usage: '[name[=value]...]',
  summary: 'Sets variables, logs those named without a value, or logs them all.',
  sets: 'named',
  isReadOnly: true,
  takesPlainWords: true,
  run(ts, _neg, args, { variables, transcript }) {
    for (const word of args.length > 0 ? args : variables.entries().map(([name]) => name)) {
      const equals = word.indexOf('=');
      if (equals < 0) transcript.line(`${word}=${ts.getenv(word)}`);
      else variables.set(word.slice(0, equals), word.slice(equals + 1));
    }
  },
});

const skip = goCommand({
  name: 'skip',
  usage: '[msg]',
  summary: 'Ends the script as skipped, once its background jobs are interrupted and checked.',
  arity: [0, 1],
  arityFirst: true,
  isReadOnly: true,
  async run(_ts, _neg, [reason], { jobs }) {
    await jobs.interruptAll();
    await jobs.waitForAll();
    throw new Skip(reason);
  },
});

const stop = goCommand({
  name: 'stop',
  usage: '[msg]',
  summary: 'Ends the script here, as passed.',
  arity: [0, 1],
  run(_ts, _neg, [reason], { transcript, steps }) {
    transcript.line(reason === undefined ? 'stop' : `stop: ${reason}`);
    steps.stopped = true;
  },
});

export const goCommands: readonly CommandEntry<Internals>[] = [
  ...[cd, chmod, cp, exists, mkdir, mv, rm, symlink, unix2dos, unquote],
  ...[cmp, cmpenv, grep, stderr, stdout, ttyout],
  ...[exec, stdin, ttyin, kill, wait],
  ...[env, skip, stop],
];
