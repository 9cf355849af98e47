/** One request or call, as `calls` shows it. */
export interface Call {
  readonly line: string;
  /** What `-v` adds. It may grow while a request is still arriving. */
  readonly details: Buffer[];
}

/** Where a fake notes what it is asked. */
export interface Recorder {
  add(call: Call): void;
  /** Counts bytes towards the limit. False once that is passed, which fails the script. */
  hasRoomFor(bytes: number): boolean;
  /** Fails the script, whatever the program makes of its answer. */
  fail(message: string): void;
}
