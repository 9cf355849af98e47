import { errorMessage, errorStack } from '../../util/errors';
import type { Failure } from '../api';
import { Halt, isBug, Stale } from '../errors';
import type { Transcript } from './transcript';

const MOST_LINE_HINTS = 8;

/** A script's failures, warnings and hints. */
export class Findings {
  readonly failures: Failure[] = [];
  readonly warnings: Failure[] = [];
  /** Warnings about what may well be meant. They do not fail under `strict`. */
  readonly notices: Failure[] = [];
  readonly hints = new Set<string>();
  /** An update would fix one of the failures. */
  isStale = false;
  /** The run has found changes to store in the test's file. */
  hasUpdate = false;
  readonly #lineHints = new Set<string>();
  #suspicions: string[] = [];
  #warningsEnforced = 0;

  constructor(
    private readonly file: string,
    private readonly transcript: Pick<Transcript, 'clip' | 'line'>,
  ) {}

  get failed(): boolean {
    return this.failures.length > 0;
  }

  fail(line: number, thrown: unknown): void {
    const message = this.transcript.clip(errorMessage(thrown));
    this.failures.push({ line, message });
    this.transcript.line(`FAIL: ${this.file}:${line}: ${message}`, 'failure');
    this.isStale ||= thrown instanceof Stale;
    if (thrown instanceof Halt && thrown.hint) this.hints.add(thrown.hint);
    const frame = isBug(thrown) && /^\s+(at .*)/m.exec(errorStack(thrown) ?? '')?.[1];
    if (frame) this.hints.add(`the error was thrown ${frame}`);
    for (const hint of [...this.#suspicions.splice(0), ...this.#lineHints]) this.hints.add(hint);
    this.forgetLineHints();
  }

  warn(line: number, ...messages: readonly string[]): void {
    for (const message of messages) this.warnings.push({ line, message });
  }

  notice(line: number, ...messages: readonly string[]): void {
    for (const message of messages) this.notices.push({ line, message });
  }

  /** Hints that are given only if the running line fails. */
  hint(...texts: readonly string[]): void {
    for (const text of texts) if (this.#lineHints.size < MOST_LINE_HINTS) this.#lineHints.add(text);
  }

  forgetLineHints(): void {
    if (this.#lineHints.size > 0) this.#lineHints.clear();
  }

  /** A hint that is given only if this line or a later one fails. */
  suspect(hint: string): void {
    this.#suspicions.push(hint);
  }

  /** Turns the warnings so far into failures. */
  enforceWarnings(): void {
    this.forgetLineHints();
    for (const { line, message } of this.warnings.slice(this.#warningsEnforced)) {
      this.fail(line, `${message} (a warning, which fails under strict)`);
    }
    this.#warningsEnforced = this.warnings.length;
  }
}
