import { Skip } from '../errors';
import { goCommand } from './define';

export const skip = goCommand({
  name: 'skip',
  usage: '[msg]',
  summary: 'Ends the script as skipped, once its background jobs are interrupted and checked.',
  arity: [0, 1],
  arityFirst: true,
  async run(_ts, _neg, [reason], engine) {
    await engine.jobs.interruptAll();
    await engine.jobs.waitForAll();
    throw new Skip(reason);
  },
});

export const stop = goCommand({
  name: 'stop',
  usage: '[msg]',
  summary: 'Ends the script here, as passed.',
  arity: [0, 1],
  run(_ts, _neg, [reason], engine) {
    engine.log.line(reason === undefined ? 'stop' : `stop: ${reason}`);
    engine.stop();
  },
});
