import { setTimeout } from '../system/clock';
import { realGlobal } from '../system/real-globals';

/**
 * A runner blames an uncaught error on whichever test it is waiting for. This offers the error to
 * `blame` first, which tells whether it has found the script. Returns the function that ends it.
 */
export function blameUncaught(blame: (thrown: unknown) => boolean): () => void {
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
  real.on('uncaughtExceptionMonitor', onError);
  // With no listener, Node makes an uncaught error of it. Ours must not be what prevents that.
  if (real.listenerCount('unhandledRejection') > 0) real.on('unhandledRejection', onRejection);
  return () => real.off('uncaughtExceptionMonitor', onError).off('unhandledRejection', onRejection);
}

/** Reaches the runner when there is no test or hook of ours to fail. */
export function throwUncaught(error: unknown): void {
  setTimeout(() => {
    throw error;
  }, 0);
}
