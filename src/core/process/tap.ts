/** Follows one stream of output as it comes. */
export interface Tap {
  /** Returns what of the chunk counts as output. It must copy whatever it keeps. */
  write(chunk: Buffer): Buffer;
  /** Not called for every process that is killed. */
  end(): void;
}
