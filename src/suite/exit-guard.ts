import { errorCode } from '../util/errors';
import { realGlobal } from '../util/host';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const ECHO_SECONDS = 0.5;
const CHANNEL_CLOSED = ['ERR_IPC_CHANNEL_CLOSED', 'EPIPE'];

// Shared by every copy of this module, of which Jest loads one per test file.
const OURS = Symbol.for('testscript.exit-guard');

export interface Guarded {
  /** Ends the scripts and cleans up. */
  interrupt(signal: NodeJS.Signals): Promise<void>;
  /** Cleans up as far as is possible without waiting. */
  abandon(): void;
  /** Where the code that is running now was called from, if that is a script. */
  caller(): string | undefined;
}

/**
 * After a signal, the process is ended with that signal `always`, as a test runner would have
 * done; or only if it is `unhandled` by the program that called us; or `never`.
 */
export type Resend = 'always' | 'unhandled' | 'never';

/** Cleans up when this process is signalled or exits. Returns the function that ends the guard. */
export function guardExit(guarded: Guarded, resend: Resend): () => void {
  const real = realGlobal('process');
  let signalledAt: number | undefined;
  const onExit = (status: number): void => {
    // In a process of our own, nothing may end it before the last script has.
    const caller = guarded.caller() ?? (resend === 'never' ? "the project's code" : undefined);
    guarded.abandon();
    if (caller === undefined || signalledAt !== undefined) return;
    real.exitCode = status || 1;
    real.stderr.write(
      `testscript: ${caller} called process.exit(${status}), which ends all scripts; return from a command, or call ts.fatal\n`,
    );
  };
  const onOrphaned = (): Promise<void> => onSignal('SIGHUP');
  // Any number of suites may run at once, which is no leak to warn of.
  const allowance = real.getMaxListeners() > 0 ? 1 : 0;
  real.setMaxListeners(real.getMaxListeners() + allowance);
  const release = (): void => {
    if (real.listeners('exit').includes(onExit))
      real.setMaxListeners(Math.max(real.getMaxListeners() - allowance, 0));
    real.off('exit', onExit);
    real.off('disconnect', onOrphaned);
    for (const signal of SIGNALS) real.off(signal, onSignal);
  };
  const listeners = (signal: NodeJS.Signals, ours: boolean): number =>
    real.listeners(signal).filter((listener) => OURS in listener === ours).length;

  async function onSignal(signal: NodeJS.Signals): Promise<void> {
    const isUnhandled = listeners(signal, false) === 0;
    const isRepeat = signalledAt !== undefined;
    signalledAt ??= real.uptime();
    // A second Ctrl-C means now. npm passes the terminal's on, so one at once is only an echo.
    if (isRepeat && real.uptime() - signalledAt < ECHO_SECONDS) return;
    if (isRepeat) guarded.abandon();
    else await despiteClosedChannel(real, guarded.interrupt(signal));
    release();
    const wanted = isRepeat || resend === 'always' || (resend === 'unhandled' && isUnhandled);
    // With several suites, the last to finish sends it.
    if (!wanted || listeners(signal, true) > 0) return;
    // Windows reports a closed console as SIGHUP, but cannot send one.
    real.kill(real.pid, real.platform === 'win32' && signal === 'SIGHUP' ? 'SIGTERM' : signal);
  }

  Object.defineProperty(onSignal, OURS, { value: true });
  real.on('exit', onExit);
  // A test runner that is killed does not always pass the signal on to its workers.
  if (resend === 'always' && real.connected) real.prependListener('disconnect', onOrphaned);
  for (const signal of SIGNALS) real.prependListener(signal, onSignal);
  return () => {
    if (signalledAt === undefined) release();
  };
}

/** A runner's worker may exit at its first message to a main process that is gone, as Vitest's does. */
async function despiteClosedChannel(real: NodeJS.Process, work: Promise<void>): Promise<void> {
  const channel: NodeJS.EventEmitter = real;
  const listeners = channel.rawListeners('error');
  if (!real.send || listeners.length === 0) return work;
  let isWorking = true;
  // It stays, and passes everything on, since suites do not finish in the order that they began.
  channel.removeAllListeners('error').on('error', (error: unknown) => {
    if (isWorking && CHANNEL_CLOSED.includes(errorCode(error) ?? '')) return;
    for (const listener of listeners) listener.call(real, error);
  });
  await work;
  isWorking = false;
}
