import { nextTurn, setImmediate } from '../../util/clock';
import { realGlobal } from '../../util/real-globals';
import { Fatal, Skip } from '../errors';

/** What `ts.fatal` and `ts.skip` throw. They have had their effect by then. */
export const isVerdict = (thrown: unknown): boolean =>
  thrown instanceof Fatal || thrown instanceof Skip;

/**
 * Call just before throwing a verdict. From a timer or an event handler it would be uncaught, and
 * would end the process or be blamed on whichever test the runner takes for the current one.
 */
export function catchStrayVerdict(): void {
  const real = realGlobal('process');
  const release = (): void => real.setUncaughtExceptionCaptureCallback(null);
  try {
    // Unlike a listener, this comes in place of the runner's own.
    real.setUncaughtExceptionCaptureCallback((error) => {
      if (isVerdict(error)) return;
      release();
      setImmediate(() => {
        throw error;
      });
    });
  } catch {
    // Another verdict of this turn has set it, or the program itself, or the runtime lacks it.
    return;
  }
  void nextTurn().then(release);
}
