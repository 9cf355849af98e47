import type { Script } from '../engine/script';
import { EMPTY } from '../text/bytes';
import { ANY, addedCommand, goCommand } from './define';

/** Sets stdout as `exec` of a program that printed this would. */
export function print(ts: Script, data: Buffer): void {
  ts.streams.set(data, EMPTY);
  ts.streams.show();
}

export const env = goCommand({
  name: 'env',
  usage: '[name[=value]...]',
  summary: 'Sets variables, logs those named without a value, or logs them all.',
  run(ts, _neg, args) {
    const names = args.length > 0 ? args : ts.variables.entries().map(([name]) => name);
    for (const word of names) {
      const equals = word.indexOf('=');
      if (equals < 0) ts.transcript.line(`${word}=${ts.getenv(word)}`);
      else ts.variables.set(word.slice(0, equals), word.slice(equals + 1));
    }
  },
});

export const cat = addedCommand({
  name: 'cat',
  usage: 'file...',
  summary: 'Sets stdout to the contents of files, or of stdout, stderr or ttyout.',
  arity: [1, ANY],
  async run(ts, _neg, files) {
    const contents: Buffer[] = [];
    for (const file of files) contents.push(await ts.loadStreamOrFile(file));
    print(ts, Buffer.concat(contents));
  },
});

export const echo = addedCommand({
  name: 'echo',
  usage: 'word...',
  summary: 'Sets stdout to the words, with spaces between them and a newline after.',
  run: (ts, _neg, words) => print(ts, Buffer.from(`${words.join(' ')}\n`)),
});
