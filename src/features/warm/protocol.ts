/**
 * Calls and messages travel on this descriptor of a worker, as one line of JSON each. It is far from
 * those that programs write to by number, and low enough for Node to keep it from child processes.
 */
export const CONTROL_FD = 15;

/** The last argument of a worker that is to serve calls with sockets, for which it loads koffi. */
export const FOR_SOCKETS = 'sockets';

export interface Call {
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
  /** What to open as standard input, output and error. */
  readonly streams: readonly string[];
  /** For each stream that is a socket, and so cannot be opened, a shim's descriptor. */
  readonly sockets?: { readonly pid: number; readonly from: readonly (number | null)[] };
  /** The process that would have been the parent of a new one. */
  readonly parent: number;
  /** Only if it may differ from the test runner's. */
  readonly umask?: number;
  /** Input is a file, and the caller needs to know how much of it was read. */
  readonly reportsOffset?: boolean;
}

/** What a worker says. Its reasons complete "retired for" or "cold for". */
export type Message =
  /** The call has begun, so it can no longer go elsewhere. */
  | { readonly is: 'taken' }
  /** This worker refuses the call, but a new one may take it. */
  | { readonly is: 'stale'; readonly reason: string }
  /** No worker can take the call. */
  | { readonly is: 'unable'; readonly reason: string }
  /** The worker will exit at the end of this call. With `isUnable`, so would every other. */
  | { readonly is: 'retiring'; readonly reason: string; readonly isUnable?: boolean }
  | { readonly is: 'read'; readonly offset: number }
  /** The call has exited, and keeps its status even if the worker does not survive stopping it. */
  | { readonly is: 'stopping'; readonly code: number }
  /** The call has ended, and the worker is fit for another. */
  | { readonly is: 'done'; readonly code: number };

/** How the runner says that a module has no `main`, which `!` must not take for its failure. */
export const NO_MAIN = {
  status: 125,
  message: 'testscript: a warm program must export a function main(args): ',
} as const;
