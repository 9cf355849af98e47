import { format } from 'node:util';
import { EMPTY, toBuffer } from '../util/bytes';
import { parseDuration } from '../util/duration';
import { goQuote, goUnescape } from '../util/go-strings';
import type { BackgroundCmd, Data, Output, StartOptions, TestScript } from './api';
import { Fatal, Fault, Mismatch, parsing, Skip } from './errors';
import { expand, type Lookup } from './language/expand';
import { compilePattern } from './language/pattern';
import type { Foreground } from './process/foreground';
import type { Job, Jobs } from './process/jobs';
import type { WorkFiles } from './state/files';
import type { Streams } from './state/streams';
import type { Transcript } from './state/transcript';
import { type Variables, variableFault } from './state/variables';
import { catchStrayVerdict } from './steps/blame';
import type { Deferred, Steps } from './steps/steps';

export interface TestScriptParts {
  readonly name: string;
  readonly file: string;
  readonly variables: Pick<Variables, 'getenv' | 'set' | 'delete' | 'entries'>;
  readonly lookup: Lookup;
  readonly values: ReadonlyMap<unknown, unknown>;
  readonly files: Pick<WorkFiles, 'workDir' | 'cwd' | 'mkAbs' | 'chdir' | 'readNow'>;
  readonly streams: Pick<Streams, 'stdin' | 'write'>;
  readonly foreground: Pick<Foreground, 'exec' | 'output'>;
  readonly jobs: Pick<Jobs, 'all' | 'start' | 'waitFor'>;
  readonly steps: Pick<Steps, 'line' | 'signal' | 'unawaited'>;
  readonly deferred: Pick<Deferred, 'hasEnded' | 'add'>;
  readonly transcript: Pick<Transcript, 'line' | 'diff'>;
  updateGolden(got: string, want: string, content: Data, expands: boolean): boolean;
  /** Fails or skips the script, even if the command catches what is thrown or has long returned. */
  decide(thrown: unknown): void;
}

/**
 * The `ts` that commands get: the documented interface, and nothing more.
 * Once the script has ended nothing here throws, since a late timer's error would hit the host.
 */
export class PublicScript implements TestScript {
  readonly name: string;
  readonly file: string;
  readonly workDir: string;
  readonly stdout: Output = { write: (data) => this.#write('stdout', data) };
  readonly stderr: Output = { write: (data) => this.#write('stderr', data) };
  readonly #parts: TestScriptParts;

  constructor(parts: TestScriptParts) {
    this.#parts = parts;
    this.name = parts.name;
    this.file = parts.file;
    this.workDir = parts.files.workDir;
  }

  get cwd(): string {
    return this.#parts.files.cwd;
  }

  get signal(): AbortSignal {
    return this.#parts.steps.signal;
  }

  get stdin(): Buffer {
    return this.#parts.streams.stdin;
  }

  set stdin(data: Data) {
    this.#parts.streams.stdin = toBuffer(data);
  }

  getenv(name: string): string {
    return this.#parts.variables.getenv(name);
  }

  setenv(name: string, value: string): void {
    const fault = variableFault(name, value);
    if (fault === undefined) this.#parts.variables.set(name, value);
    else if (!this.#hasEnded) throw new TypeError(fault);
  }

  unsetenv(name: string): void {
    this.#parts.variables.delete(name);
  }

  environ(): Record<string, string> {
    return Object.fromEntries(this.#parts.variables.entries());
  }

  expand(text: string): string {
    return expand(text, this.#parts.lookup);
  }

  mkAbs(file: string): string {
    return this.#parts.files.mkAbs(file);
  }

  chdir(dir: string): void {
    if (!this.#hasEnded) this.#parts.files.chdir(dir);
  }

  readFile(file: string): string {
    return this.readBytes(file).toString();
  }

  readBytes(file: string): Buffer {
    return this.#hasEnded ? EMPTY : this.#parts.files.readNow(file);
  }

  exec(program: string, ...args: string[]): Promise<void> {
    return this.#promise(() => this.#parts.foreground.exec(program, checked(program, args), '\n'));
  }

  output(program: string, ...args: string[]): Promise<string> {
    const { foreground } = this.#parts;
    return this.#promise(async () => `${await foreground.output(program, checked(program, args))}`);
  }

  start(
    program: string,
    args: readonly string[] = [],
    options: StartOptions = {},
  ): Promise<BackgroundCmd> {
    const { jobs } = this.#parts;
    return this.#promise(async () =>
      this.#handle(await jobs.start(program, checked(program, args), options)),
    );
  }

  backgroundCmds(): BackgroundCmd[] {
    return this.#parts.jobs.all.map((job) => this.#handle(job));
  }

  defer(action: () => unknown): void {
    // A hook that outran its timeout may only now hand over the clean-up of what it started.
    if (this.#hasEnded) new Promise((resolve) => resolve(action())).catch(() => {});
    else if (typeof action !== 'function') throw new TypeError('defer takes a function');
    else this.#parts.deferred.add({ line: this.#parts.steps.line.number, action });
  }

  value<T = unknown>(key: unknown): T {
    return this.#parts.values.get(key) as T;
  }

  log(...parts: unknown[]): void {
    if (!this.#hasEnded) this.#parts.transcript.line(format(...parts).replace(/\n$/, ''));
  }

  logDiff(actualName: string, actual: Data, expectedName: string, expected: Data): void {
    this.#parts.transcript.diff(actualName, actual, expectedName, expected);
  }

  updateGolden(got: string, want: string, content: Data, { expands = false } = {}): boolean {
    return !this.#hasEnded && this.#parts.updateGolden(got, want, content, expands);
  }

  fatal(...parts: unknown[]): never {
    return this.#end(new Fatal(format(...parts) || 'failed'));
  }

  skip(reason = ''): never {
    return this.#end(new Skip(reason));
  }

  matches(pattern: string, data: Data): boolean {
    return parsing(() => compilePattern(pattern)).test(toBuffer(data));
  }

  parseDuration(text: string): number {
    return parsing(() => parseDuration(text));
  }

  unescape(text: string): Buffer {
    return parsing(() => goUnescape(text));
  }

  get #hasEnded(): boolean {
    return this.#parts.deferred.hasEnded;
  }

  /** Work for a command that may forget to await it. After the end it neither runs nor settles. */
  #promise<T>(work: () => Promise<T>): Promise<T> {
    return this.#hasEnded ? new Promise(() => {}) : this.#parts.steps.unawaited.track(work());
  }

  #handle(job: Job): BackgroundCmd {
    return {
      name: job.name,
      pid: job.process.pid,
      kill: (signal = 'SIGKILL') => job.process.signal(signal),
      write: (data) => {
        if (this.#hasEnded) return;
        const subject = `background process ${goQuote(job.name)}`;
        if (!job.process.type(toBuffer(data))) throw new Fault(`${subject} has no terminal`);
        if (job.process.exit) throw new Mismatch(`${subject} has ended`);
      },
      endInput: () => {
        if (job.process.window || this.#hasEnded) return job.process.window?.endInput();
        throw new Fault(`background process ${goQuote(job.name)} has no terminal`);
      },
      wait: () => this.#promise(() => this.#parts.jobs.waitFor(job)),
    };
  }

  #write(stream: 'stdout' | 'stderr', data: Data): void {
    if (!this.#hasEnded) this.#parts.streams.write(stream, data);
  }

  #end(thrown: Error): never {
    this.#parts.decide(thrown);
    if (this.#hasEnded) return undefined as never;
    catchStrayVerdict();
    throw thrown;
  }
}

function checked(program: unknown, args: readonly string[]): readonly string[] {
  const words: unknown[] = Array.isArray(args) ? [program, ...args] : [undefined];
  if (words.every((word) => typeof word === 'string')) return args;
  throw new TypeError(`a program and its arguments must be strings, got ${format(program, args)}`);
}
