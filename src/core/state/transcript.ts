import { type Bytes, toBuffer, toText } from '../../util/bytes';
import { now } from '../../util/clock';
import type { Secrets } from './secrets';

const ENTRY_LIMIT = 2 ** 20;
const LOG_LIMIT = 128 * 2 ** 20;

/** In a `diff`, lines with `-` are the actual content and lines with `+` the expected. */
export type EntryKind = 'heading' | 'command' | 'output' | 'diff' | 'failure' | 'note';

export interface LogEntry {
  readonly kind: EntryKind;
  readonly text: string;
}

/** Go's log: a phase that passes is folded to its heading and its time. */
export class Transcript {
  #entries: LogEntry[] = [];
  #phaseStart = 0;
  #timedSince: number | undefined;
  #phaseFailed = false;
  #verdict: LogEntry | undefined;

  constructor(
    private readonly verbose: boolean,
    private readonly secrets: Pick<Secrets, 'masks'>,
    private readonly onWrite?: (entry: LogEntry, data: Bytes) => void,
  ) {}

  /** Adds exactly these bytes. */
  write(kind: EntryKind, data: Bytes): void {
    if (data.length > 0) {
      const entry = { kind, text: this.clip(data) };
      this.#entries.push(entry);
      this.onWrite?.(entry, data);
    }
    if (kind !== 'failure') return;
    this.#phaseFailed = true;
    // Deferred work can fail a script that had passed.
    if (this.#verdict) this.#entries.splice(this.#entries.lastIndexOf(this.#verdict), 1);
    this.#verdict = undefined;
  }

  line(text: string, kind: EntryKind = 'note'): void {
    this.write(kind, `${text}\n`);
  }

  /** Shows a stream under its label, if it has anything. */
  stream(label: string, data: Buffer, suffix = ''): void {
    if (data.length === 0) return;
    this.line(`[${label}]`);
    this.write('output', data);
    this.write('output', suffix);
  }

  /** Shows how two contents differ, if they do. */
  diff(actualName: string, actual: Bytes, expectedName: string, expected: Bytes): void {
    const { diff } = require('../diff') as typeof import('../diff');
    const changes = diff(
      actualName,
      toBuffer(actual),
      expectedName,
      toBuffer(expected),
      (data, limit) => this.clip(data, limit),
    );
    if (changes.length === 0) return;
    this.write('diff', changes);
    this.line('');
  }

  beginPhase(heading: string): void {
    if (this.#entries.length > this.#phaseStart) {
      this.fold();
      this.stampTime();
    }
    this.line(heading, 'heading');
    this.keepSoFar();
    this.#timedSince = now();
    this.#phaseFailed = false;
  }

  keepSoFar(): void {
    this.#phaseStart = this.#entries.length;
  }

  fold(): void {
    if (!this.verbose && !this.#phaseFailed) this.#entries.length = this.#phaseStart;
  }

  stampTime(): void {
    const heading = this.#entries[this.#phaseStart - 1];
    if (heading && this.#timedSince !== undefined) {
      const seconds = ((now() - this.#timedSince) / 1000).toFixed(3);
      const text = `${heading.text.slice(0, -1)} (${seconds}s)\n`;
      this.#entries[this.#phaseStart - 1] = { kind: 'heading', text };
    }
    this.#timedSince = undefined;
  }

  pass(): void {
    this.line('PASS');
    this.#verdict = this.#entries.at(-1);
  }

  /** The entries, without the oldest if together they would not fit in a string. */
  entries(): LogEntry[] {
    let size = 0;
    const dropped = this.#entries.findLastIndex(({ text }) => {
      size += text.length;
      return size > LOG_LIMIT;
    });
    if (dropped < 0) return this.#entries;
    const note = `[... ${dropped + 1} earlier entries omitted ...]\n`;
    return [{ kind: 'note', text: note }, ...this.#entries.slice(dropped + 1)];
  }

  /** Keeps the two ends of a long entry. */
  clip(data: Bytes, limit = ENTRY_LIMIT): string {
    if (typeof data === 'string' && data.length <= limit / 3) return data;
    const bytes = toBuffer(data);
    if (bytes.length <= limit) return toText(bytes);
    let headEnd = characterStart(bytes, limit / 2);
    let tailStart = characterStart(bytes, bytes.length - limit / 2);
    // Half a secret could no longer be recognised.
    for (const [spelling] of this.secrets.masks) {
      const secret = toBuffer(spelling);
      headEnd = straddling(bytes, secret, headEnd) ?? headEnd;
      const start = straddling(bytes, secret, tailStart);
      if (start !== undefined) tailStart = start + secret.length;
    }
    const [head, tail] = [bytes.subarray(0, headEnd), bytes.subarray(tailStart)].map(toText);
    return `${head}\n[... ${tailStart - headEnd} bytes omitted ...]\n${tail}`;
  }
}

function characterStart(data: Buffer, near: number): number {
  let at = near;
  while (at > near - 3 && ((data[at] ?? 0) & 0xc0) === 0x80) at--;
  return at;
}

/** Where an occurrence of `needle` that spans the cut starts. */
function straddling(data: Buffer, needle: Buffer, cut: number): number | undefined {
  const from = Math.max(0, cut - needle.length + 1);
  const found = data.subarray(from, cut + needle.length - 1).indexOf(needle);
  return found < 0 ? undefined : from + found;
}
