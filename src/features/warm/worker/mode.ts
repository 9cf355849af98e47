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
  /** Why a new worker must take this call, if one must. */
  whyStale?(call: Call): string | undefined;
  /** The process already has the call's streams, directory and variables. */
  start(call: Call): void;
  /** The call is about to listen for a signal that Node has a use for. */
  onReservedSignal(signal: string): void;
  /** Why only a real exit can end the call, if so. */
  whyRealExit(how: 'exit' | 'idle'): string | undefined;
  /** Undoes what the call did to the process. Gives the reason if it cannot. */
  undo(): string | undefined;
  /** The part of `undo` that can wait until the caller has its answer. */
  undoRest?(): string | undefined;
}
