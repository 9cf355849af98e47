import type { TerminalWindow } from '../../features/terminal/window';
import { goQuote } from '../../util/go-strings';
import { Fault, Mismatch, parsing } from '../errors';
import type { Job } from '../process/jobs';
import { ANY, addedCommand } from './define';

export function windowOf({ name, process }: Job): TerminalWindow {
  if (process.window) return process.window as TerminalWindow;
  throw new Fault(`background process ${goQuote(name)} has no terminal; start it with pty-start`);
}

export const screen = addedCommand({
  name: 'screen',
  usage: 'name',
  summary:
    "Sets stdout to what a job's terminal shows, as plain text. After wait, that is its last screen.",
  arity: [1, 1],
  async run(ts, _neg, [name = ''], engine) {
    const window = windowOf(engine.jobs.namedLast(name));
    await window.settle(ts.signal);
    const text = window.screen.text();
    engine.secrets.noteWrapped(text);
    ts.stdout.write(text);
  },
});

export const press = addedCommand({
  name: 'press',
  usage: 'name key...',
  summary:
    "Presses keys on a job's terminal, one at a time: Enter, Up, Tab, Escape, Ctrl-C, F1, a character and so on.",
  arity: [2, ANY],
  async run(ts, _neg, [name = '', ...names], engine) {
    const { parseKey } =
      require('../../features/terminal/keys') as typeof import('../../features/terminal/keys');
    const keys = parsing(() => names.map(parseKey));
    const job = engine.jobs.named(name);
    if (await windowOf(job).keyboard.press(keys, ts.signal, () => !job.process.exit)) return;
    throw new Mismatch(`background process ${goQuote(name)} has ended`);
  },
});
