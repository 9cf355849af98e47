import { goQuote } from '../../util/go-strings';
import { Fault, Mismatch } from '../errors';
import { signalNamed } from '../process/exit';
import { goCommand } from './define';

export const kill = goCommand({
  name: 'kill',
  usage: '[-SIGNAL] [name]',
  summary:
    'Sends a signal, such as -INT or -TERM, to a background job or to all of them. The default is -KILL.',
  arity: [0, 2],
  arityFirst: true,
  run(_ts, _neg, args, engine) {
    const signalName = args[0]?.startsWith('-') ? args.shift()?.slice(1) : undefined;
    const signal = signalName === undefined ? 'SIGKILL' : signalNamed(signalName);
    if (!signal) throw new Fault(`unknown signal: ${signalName}`);
    const [name = ''] = args;
    for (const [index, job] of (name === ''
      ? engine.jobs.all
      : [engine.jobs.named(name)]
    ).entries()) {
      if (job.process.signal(signal)) continue;
      // Go prints the index of an unnamed job as a character.
      const label = name ? goQuote(name) : `'${goQuote(String.fromCharCode(index)).slice(1, -1)}'`;
      throw new Mismatch(
        `unexpected error terminating background command ${label}: os: process already finished`,
      );
    }
  },
});

export const wait = goCommand({
  name: 'wait',
  usage: '[name]',
  summary:
    'Waits for a background job, or for all, checks how each ended, and sets stdout and stderr.',
  arity: [0, 1],
  arityFirst: true,
  run: (_ts, _neg, [name], engine) =>
    name === undefined ? engine.jobs.waitForAll() : engine.jobs.waitFor(engine.jobs.named(name)),
});
