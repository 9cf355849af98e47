import { EMPTY } from '../../util/bytes';
import type { Internals } from '../dispatch/entries';
import { ANY, addedCommand, goCommand } from './define';

/** Sets stdout as `exec` of a program that printed this would. */
export function print({ streams }: Pick<Internals, 'streams'>, data: Buffer): void {
  streams.set(data, EMPTY);
  streams.show();
}

export const env = goCommand({
  name: 'env',
  usage: '[name[=value]...]',
  summary: 'Sets variables, logs those named without a value, or logs them all.',
  run(ts, _neg, args, engine) {
    const names = args.length > 0 ? args : engine.variables.entries().map(([name]) => name);
    for (const word of names) {
      const equals = word.indexOf('=');
      if (equals < 0) engine.log.line(`${word}=${ts.getenv(word)}`);
      else engine.variables.set(word.slice(0, equals), word.slice(equals + 1));
    }
  },
});

export const cat = addedCommand({
  name: 'cat',
  usage: 'file...',
  summary: 'Sets stdout to the contents of files, or of stdout, stderr or ttyout.',
  arity: [1, ANY],
  async run(_ts, _neg, files, engine) {
    const contents: Buffer[] = [];
    for (const file of files) contents.push(await engine.files.loadStreamOrFile(file));
    print(engine, Buffer.concat(contents));
  },
});

export const echo = addedCommand({
  name: 'echo',
  usage: 'word...',
  summary: 'Sets stdout to the words, with spaces between them and a newline after.',
  run: (_ts, _neg, words, engine) => print(engine, Buffer.from(`${words.join(' ')}\n`)),
});
