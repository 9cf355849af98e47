import type { TestScript } from '../../core/api';
import { type Parser, readyMade } from './define';

export const defer = readyMade({
  usage: 'program [args...]',
  summary:
    'Runs a program at the end, with the arguments and the directory of this line; last first, after a failure too. Its failure fails the script.',
  takesPlainWords: true,
  parse(ts: Parser, neg, [program, ...args]) {
    if (neg) ts.fatal('unsupported: ! defer');
    if (program === undefined) ts.fatal('usage: defer program [args...]');
    return { program, args };
  },
  run(ts, _neg, { program, args }) {
    const { cwd } = ts;
    ts.defer(async () => {
      ts.log(`[defer] ${[program, ...args].join(' ')}`);
      enter(ts, cwd);
      ts.stdin = '';
      try {
        await ts.exec(program, ...args);
      } catch (error) {
        ts.signal.throwIfAborted();
        ts.fatal(`deferred ${program} failed: ${(error as Error).message}`);
      }
    });
  },
});

function enter(ts: TestScript, dir: string): void {
  try {
    ts.chdir(dir);
  } catch {
    // Clean-up must still run when the script has removed that directory.
    ts.chdir(ts.workDir);
  }
}
