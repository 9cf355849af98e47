import { Capture, type Tap } from '../../../core/process/capture';
import { overflow } from '../../../core/state/streams';
import { EMPTY } from '../../../util/bytes';
import { parseReport, REPORT_END, type ShellReport } from './driver';

/** Cuts one of a shell's streams into the outputs of its commands. */
export class ReportReader {
  readonly #output: Capture;
  /** The start of a report, perhaps, or what came after one. */
  #undecided: Buffer = EMPTY;
  #hasEnded = false;
  #wake: (() => void) | undefined;

  constructor(
    private readonly name: string,
    private readonly capture: Capture,
    private readonly mark: Buffer,
    private readonly maxOutput: number,
  ) {
    this.#output = new Capture(maxOutput, () => {});
  }

  /** Reads up to the next report. Undefined if the stream ends without one. */
  async next(tap?: Tap): Promise<ShellReport | undefined> {
    for (;;) {
      const report = this.#scan(tap);
      if (!this.#output.isOpen) throw overflow(this.name, this.maxOutput);
      if (report || this.#hasEnded) return report;
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
        void this.capture.grown().then(resolve);
      });
    }
  }

  end(): void {
    this.#hasEnded = true;
    this.#wake?.();
  }

  /** What `next` has read since the last call. */
  takeOutput(): Buffer {
    return this.#output.take();
  }

  #scan(tap: Tap | undefined): ShellReport | undefined {
    const arrived = this.capture.take();
    const data = this.#undecided.length > 0 ? Buffer.concat([this.#undecided, arrived]) : arrived;
    const found = data.indexOf(this.mark);
    const output = data.subarray(0, found < 0 ? this.#startOfPartialMark(data) : found);
    if (output.length > 0) this.#output.append(tap?.write(output) ?? output);
    const end = found < 0 ? -1 : data.indexOf(REPORT_END, found);
    this.#undecided = data.subarray(end < 0 ? output.length : end + 1);
    return end < 0
      ? undefined
      : parseReport(data.toString('latin1', found + this.mark.length, end));
  }

  #startOfPartialMark(data: Buffer): number {
    const at = data.lastIndexOf(this.mark.readUInt8(0));
    const isPartial = at >= 0 && data.subarray(at).equals(this.mark.subarray(0, data.length - at));
    return isPartial ? at : data.length;
  }
}
