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

/** How the runner says that a module has no `main`, which `!` must not take for its failure. */
export const NO_MAIN = {
  status: 125,
  message: 'testscript: a warm program must export a function main(args): ',
} as const;
