/** Calls and replies travel on this descriptor of a worker, as one line of JSON each. */
export const CONTROL_FD = 3;

export interface Call {
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
  /** What to open as standard input, output and error. */
  readonly streams: readonly string[];
}

/** Sent only by a worker that is fit for another call. One that is not simply exits. */
export interface Reply {
  readonly code: number;
}

/**
 * A worker's request for a SIGINT, with which it stops a call that has exited. It cannot signal
 * itself, since Node takes that for its end and stops collecting coverage.
 */
export const INTERRUPT_ME = 'interrupt\n';

/** How the runner says that a module has no `main`, which `!` must not take for its failure. */
export const NO_MAIN = {
  status: 125,
  message: 'testscript: a warm program must export a function main(args): ',
} as const;
