import { NO_LIMIT } from '../../core/commands/define';
import { Fault, Mismatch, parsing } from '../../core/errors';
import type { Job } from '../../core/process/jobs';
import { goQuote } from '../../util/go-strings';
import { addedCommand } from '../commands/added/define';
import type { TerminalWindow } from './window';

export function windowOf({ name, process }: Job): TerminalWindow {
  // Only this folder makes windows.
  if (process.window) return process.window as TerminalWindow;
  throw new Fault(`background process ${goQuote(name)} has no terminal; start it with pty-start`);
}

const screen = addedCommand({
  name: 'screen',
  usage: 'name',
  summary:
    "Sets stdout to what a job's terminal shows, as plain text. After wait, that is its last screen.",
  arity: [1, 1],
  async run(ts, _neg, [name = ''], script) {
    const window = windowOf(script.jobs.namedLast(name));
    await window.settle(ts.signal);
    const text = window.screen.text();
    script.secrets.noteWrapped(text);
    ts.stdout.write(text);
  },
});

const press = addedCommand({
  name: 'press',
  usage: 'name key...',
  summary:
    "Presses keys on a job's terminal, one at a time: Enter, Up, Tab, Escape, Ctrl-C, F1, a character and so on.",
  arity: [2, NO_LIMIT],
  parse([name = '', ...names]) {
    const { parseKey } = require('./keys') as typeof import('./keys');
    return { name, keys: parsing(() => names.map(parseKey)) };
  },
  async run(ts, _neg, { name, keys }, script) {
    const job = script.jobs.named(name);
    if (await windowOf(job).keyboard.press(keys, ts.signal, () => !job.process.exit)) return;
    throw new Mismatch(`background process ${goQuote(name)} has ended`);
  },
});

export const terminalCommands = [screen, press];
