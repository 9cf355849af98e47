import type { Call } from '../protocol';
import type { EventLoop } from './event-loop';
import type { NodeInternals } from './node-internals';
import type { PendingWork } from './pending-work';

/** What a way of running a program gets from its worker. */
export interface WorkerParts {
  readonly node: NodeInternals;
  readonly loop: EventLoop;
  readonly pending: PendingWork;
  /** Makes this call the worker's last. */
  retire(reason: string): void;
}

/** A way of running a program in a worker. Each reason is one for the worker to retire. */
export interface Mode {
  /** Runs once, before the first call. */
  prepare?(): Promise<void>;
  /** Why this worker must leave a call to a new one, if it must. */
  whyStale?(call: Call): string | undefined;
  /** The process already has the call's streams, directory and variables. */
  start(call: Call): void;
  /** The call is about to listen for a signal that Node has a use for. */
  onReservedSignal(signal: string): void;
  /** Why the call must end by the end of the process, if it must. */
  whyNotEnd(how: 'exit' | 'idle'): string | undefined;
  /** Undoes what the call did to the process. Gives the reason if it cannot. */
  undo(): string | undefined;
  /** What can be left until the caller has its answer. Gives the reason if it cannot be undone. */
  undoRest?(): string | undefined;
}
