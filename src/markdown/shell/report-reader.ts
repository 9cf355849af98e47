import { overflow } from '../../engine/programs/streams';
import type { Capture } from '../../process/capture';
import { EMPTY } from '../../text/bytes';
import { parseReport, REPORT_LENGTH, type Report } from './driver';

/** Cuts one of a shell's streams into the outputs of its commands. */
export class ReportReader {
  #chunks: Buffer[] = [];
  #size = 0;
  /** The start of a report, perhaps, or what came after one. */
  #undecided: Buffer = EMPTY;
  #hasEnded = false;
  #wake: (() => void) | undefined;

  constructor(
    private readonly name: string,
    private readonly capture: Capture,
    private readonly mark: Buffer,
    private readonly maxOutput: number,
  ) {}

  /** Reads up to the next report. Undefined if the stream ends without one. */
  async next(): Promise<Report | undefined> {
    for (;;) {
      const report = this.#scan();
      if (this.#size > this.maxOutput) throw overflow(this.name, this.maxOutput);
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
    const output = Buffer.concat(this.#chunks, Math.min(this.#size, this.maxOutput));
    this.#chunks = [];
    this.#size = 0;
    return output;
  }

  #scan(): Report | undefined {
    const data = Buffer.concat([this.#undecided, this.capture.take()]);
    const found = data.indexOf(this.mark);
    const outputEnd = found < 0 ? this.#startOfPartialMark(data) : found;
    this.#chunks.push(data.subarray(0, outputEnd));
    this.#size += outputEnd;
    const reportEnd = found + this.mark.length + REPORT_LENGTH;
    const isComplete = found >= 0 && reportEnd <= data.length;
    this.#undecided = data.subarray(isComplete ? reportEnd : outputEnd);
    if (!isComplete) return undefined;
    return parseReport(data.toString('latin1', reportEnd - REPORT_LENGTH, reportEnd));
  }

  #startOfPartialMark(data: Buffer): number {
    const at = data.lastIndexOf(this.mark.readUInt8(0));
    const isPartial = at >= 0 && data.subarray(at).equals(this.mark.subarray(0, data.length - at));
    return isPartial ? at : data.length;
  }
}
