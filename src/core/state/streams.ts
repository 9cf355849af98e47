import { type Bytes, EMPTY, formatSize, toBuffer } from '../../util/bytes';
import { Fault } from '../errors';
import type { TerminalUse } from '../process/executor';
import type { Transcript } from './transcript';

type Written = { stdout: Buffer[]; stderr: Buffer[]; size: { stdout: number; stderr: number } };

/** The output of the last command and the input for the next. */
export class Streams {
  stdout: Buffer = EMPTY;
  stderr: Buffer = EMPTY;
  ttyout: Buffer = EMPTY;
  stdin: Buffer = EMPTY;
  ttyin: { readonly data: Buffer; readonly use: TerminalUse } | undefined;
  #written: Written | undefined;

  constructor(
    private readonly transcript: Pick<Transcript, 'stream'>,
    private readonly maxOutput: number,
  ) {}

  named(name: string): Buffer | undefined {
    return name === 'stdout' || name === 'stderr' || name === 'ttyout' ? this[name] : undefined;
  }

  set(stdout: Buffer, stderr: Buffer): void {
    this.stdout = stdout;
    this.stderr = stderr;
  }

  /** Go ends the entries with a newline for custom commands, but not for `exec`. */
  show(suffix = ''): void {
    this.transcript.stream('stdout', this.stdout, suffix);
    this.transcript.stream('stderr', this.stderr, suffix);
  }

  write(stream: 'stdout' | 'stderr', data: Bytes): void {
    this.#written ??= { stdout: [], stderr: [], size: { stdout: 0, stderr: 0 } };
    // A copy, since the writer may use its buffer again.
    const bytes = Buffer.from(toBuffer(data));
    this.#written.size[stream] += bytes.length;
    if (this.#written.size[stream] > this.maxOutput) throw overflow(stream, this.maxOutput);
    this.#written[stream].push(bytes);
  }

  /** Makes what a command wrote, if it wrote at all, the script's output. */
  flush(): void {
    if (!this.#written) return;
    this.set(Buffer.concat(this.#written.stdout), Buffer.concat(this.#written.stderr));
    this.#written = undefined;
    this.show('\n');
  }
}

export function overflow(stream: string, limit: number): Fault {
  return new Fault(`${stream} passed the output limit of ${formatSize(limit)} (maxOutput)`);
}
