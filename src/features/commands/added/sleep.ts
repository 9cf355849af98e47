import { usageError } from '../../../core/commands/define';
import { backgroundName } from '../../../core/commands/exec';
import { parsing } from '../../../core/errors';
import { Child } from '../../../core/process/child';
import type { Running } from '../../../core/process/executor';
import type { Exit } from '../../../core/process/exit';
import { clearTimeout, delay, LONGEST_TIMER_MS, setTimeout } from '../../../util/clock';
import { parseDuration } from '../../../util/duration';
import { addedCommand } from './define';

/** A timer that behaves as a process would, so that `wait` and `kill` work on it. */
function sleeper(milliseconds: number): Running {
  let end!: (exit: Exit) => void;
  const exited = new Promise<Exit>((resolve) => {
    end = resolve;
  });
  const wait = Math.min(Math.max(milliseconds, 0), LONGEST_TIMER_MS);
  const timer = setTimeout(() => end({ code: 0, signal: null }), wait);
  const signal = (name: NodeJS.Signals): void => {
    if (/^SIG(?:CONT|STOP|TSTP|TTIN|TTOU|CHLD|URG|WINCH)$/.test(name)) return;
    clearTimeout(timer);
    end({ code: null, signal: name });
  };
  return { pid: Number.NaN, exited, drained: exited, signal, signalGroup: signal, disconnect() {} };
}

export const sleep = addedCommand({
  name: 'sleep',
  usage: 'duration [&]',
  summary: 'Waits for a time such as 500ms or 1m30s; with & or &name&, as a background job.',
  arity: [1, 2],
  parse([duration = '', last]) {
    const name = backgroundName(last);
    if (last !== undefined && name === undefined) throw usageError('sleep', 'duration [&]');
    return { name, duration, milliseconds: parsing(() => parseDuration(duration)) };
  },
  async run(ts, _neg, { name, duration, milliseconds }, script) {
    if (name === undefined) return delay(milliseconds, ts.signal);
    await script.jobs.add(name, `sleep ${duration}`, () =>
      Child.start(0, async () => sleeper(milliseconds)),
    );
  },
});
