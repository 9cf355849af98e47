import { isVerdict } from '../core/steps/blame';
import { realGlobal } from '../util/real-globals';

/**
 * An uncaught error ends the process, or a runner blames it on whichever test it is waiting for.
 * This offers it to the suite's scripts first. Returns the function that ends that.
 */
export function blameUncaught(suite: { blame(thrown: unknown): boolean }): () => void {
  // One that passes through an async `finally` comes after the engine has stopped watching.
  const blame = (thrown: unknown): boolean => isVerdict(thrown) || suite.blame(thrown);
  const real = realGlobal('process');
  const onError = (error: unknown): void => {
    // Whoever captures errors, as the engine does its own verdicts, has the say.
    if (real.hasUncaughtExceptionCaptureCallback?.() || !blame(error)) return;
    try {
      // Node calls this next, in place of the runner's listeners.
      real.setUncaughtExceptionCaptureCallback(() =>
        real.setUncaughtExceptionCaptureCallback(null),
      );
    } catch {
      // The runtime lacks it, and so the runner reports the error as well.
    }
  };
  // A rejection cannot be kept from the runner, but the right script can fail too.
  const onRejection = (reason: unknown): void => void blame(reason);
  // Any number of suites may run at once, which is no leak to warn of.
  const allow = (more: number): void => {
    if (real.getMaxListeners() > 0)
      real.setMaxListeners(Math.max(real.getMaxListeners() + more, 1));
  };
  allow(1);
  real.on('uncaughtExceptionMonitor', onError);
  // With no listener, Node makes an uncaught error of it. Ours must not be what prevents that.
  if (real.listenerCount('unhandledRejection') > 0) real.on('unhandledRejection', onRejection);
  return () => {
    real.off('uncaughtExceptionMonitor', onError).off('unhandledRejection', onRejection);
    allow(-1);
  };
}

/** Reaches the runner when there is no test or hook of ours to fail. */
export function throwUncaught(error: unknown): void {
  setTimeout(() => {
    throw error;
  }, 0);
}
