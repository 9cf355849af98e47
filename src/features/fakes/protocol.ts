// What a fake program and its script tell each other, each as one line of JSON.

export interface Question {
  /** Shows that the caller is one of this script's fakes. */
  readonly token: string;
  readonly program: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly searchPath: string;
}

export type Answer =
  /** The two streams are in Base64. */
  | { readonly status: number; readonly stdout: string; readonly stderr: string }
  /** The real program to run. */
  | { readonly file: string; readonly args: readonly string[]; readonly isVerbatim: boolean };
