import type { Call } from '../protocol';
import type { EventLoop } from './event-loop';
import type { Leftovers } from './leftovers';
import type { NodeInternals } from './node-internals';

/** What a way of running a program gets from its worker. */
export interface WorkerParts {
  readonly node: NodeInternals;
  readonly loop: EventLoop;
  readonly leftovers: Leftovers;
  /** Makes this call the worker's last. */
  doubt(reason: string): void;
}

/** A way of running a program in a worker. Each reason is one for the worker to retire. */
export interface Mode {
  /** Why this worker must leave a call to a new one, if it must. */
  whyStale?(call: Call): string | undefined;
  /** The process already has the call's streams, directory and variables. */
  start(call: Call): void;
  /** The call listens for a signal that Node has a use for. True if `undo` can take it back. */
  lendSignal?(signal: unknown): boolean;
  /** Why the call must end by the end of the process, if it must. */
  whyNotEnd(how: 'exit' | 'idle'): string | undefined;
  /** Undoes what the call did to the process. Gives the reason if it cannot. */
  undo(): string | undefined;
  /** What can be left until the caller has its answer. Gives the reason if it cannot be undone. */
  undoRest?(): string | undefined;
}
