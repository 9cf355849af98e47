import { Skip } from '../engine/errors';
import { goCommand } from './define';

export const skip = goCommand({
  name: 'skip',
  usage: '[msg]',
  summary: 'Ends the script as skipped, once its background jobs are interrupted and checked.',
  arity: [0, 1],
  arityFirst: true,
  async run(ts, _neg, [reason]) {
    await ts.jobs.interruptAll();
    await ts.jobs.waitForAll();
    throw new Skip(reason);
  },
});

export const stop = goCommand({
  name: 'stop',
  usage: '[msg]',
  summary: 'Ends the script here, as passed.',
  arity: [0, 1],
  run(ts, _neg, [reason]) {
    ts.transcript.line(reason === undefined ? 'stop' : `stop: ${reason}`);
    ts.steps.stopped = true;
  },
});
