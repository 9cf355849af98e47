import { format } from 'node:util';
import { EMPTY, toBuffer } from '../util/bytes';
import { parseDuration } from '../util/duration';
import { goQuote, goUnescape } from '../util/go-strings';
import type { BackgroundCmd, Data, Output, StartOptions, TestScript } from './api';
import { Fatal, Fault, Mismatch, parsing, Skip } from './errors';
import type { Goldens } from './goldens';
import { expand, type Lookup } from './language/lexer';
import { compilePattern } from './language/pattern';
import type { Foreground } from './process/foreground';
import type { Job, Jobs } from './process/jobs';
import type { WorkFiles } from './state/files';
import type { Streams } from './state/streams';
import type { Transcript } from './state/transcript';
import { type Variables, variableFault } from './state/variables';
import { catchStrayVerdict } from './steps/blame';
import type { Deferred, Steps } from './steps/steps';

const NO_INPUT = 'has no terminal';

interface ScriptParts {
  runLines(lines: string): Promise<void>;
  readonly name: string;
  readonly file: string;
  readonly variables: Variables;
  readonly lookup: Lookup;
  readonly values: ReadonlyMap<unknown, unknown>;
  readonly files: WorkFiles;
  readonly goldens: Goldens;
  readonly streams: Streams;
  readonly foreground: Foreground;
  readonly jobs: Jobs;
  readonly steps: Steps;
  readonly deferred: Deferred;
  readonly transcript: Transcript;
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
  readonly #script: ScriptParts;

  constructor(script: ScriptParts) {
    this.#script = script;
    this.name = script.name;
    this.file = script.file;
    this.workDir = script.files.workDir;
  }

  get cwd(): string {
    return this.#script.files.cwd;
  }

  get signal(): AbortSignal {
    return this.#script.steps.signal;
  }

  get stdin(): Buffer {
    return this.#script.streams.stdin;
  }

  set stdin(data: Data) {
    this.#script.streams.stdin = toBuffer(data);
  }

  getenv(name: string): string {
    return this.#script.variables.getenv(name);
  }

  setenv(name: string, value: string): void {
    const fault = variableFault(name, value);
    if (fault === undefined) this.#script.variables.set(name, value);
    else if (!this.#hasEnded) throw new TypeError(fault);
  }

  unsetenv(name: string): void {
    this.#script.variables.delete(name);
  }

  environ(): Record<string, string> {
    return Object.fromEntries(this.#script.variables.entries());
  }

  expand(text: string): string {
    return expand(text, this.#script.lookup);
  }

  mkAbs(file: string): string {
    return this.#script.files.mkAbs(file);
  }

  chdir(dir: string): void {
    if (!this.#hasEnded) this.#script.files.chdir(dir);
  }

  readFile(file: string): string {
    return this.readBytes(file).toString();
  }

  readBytes(file: string): Buffer {
    return this.#hasEnded ? EMPTY : this.#script.files.readNow(file);
  }

  exec(program: string, ...args: string[]): Promise<void> {
    return this.#promise(() => this.#script.foreground.exec(program, checked(program, args), '\n'));
  }

  run(lines: string): Promise<void> {
    if (typeof lines !== 'string')
      throw new TypeError(`run takes lines as one string, got ${format(lines)}`);
    return this.#promise(() => this.#script.runLines(lines));
  }

  output(program: string, ...args: string[]): Promise<string> {
    const { foreground } = this.#script;
    return this.#promise(async () => `${await foreground.output(program, checked(program, args))}`);
  }

  start(
    program: string,
    args: readonly string[] = [],
    options: StartOptions = {},
  ): Promise<BackgroundCmd> {
    const { jobs } = this.#script;
    return this.#promise(async () =>
      this.#handle(await jobs.start(program, checked(program, args), options)),
    );
  }

  backgroundCmds(): BackgroundCmd[] {
    return this.#script.jobs.all.map((job) => this.#handle(job));
  }

  defer(action: () => unknown): void {
    // A hook that outran its timeout may only now hand over the clean-up of what it started.
    if (this.#hasEnded) new Promise((resolve) => resolve(action())).catch(() => {});
    else if (typeof action !== 'function') throw new TypeError('defer takes a function');
    else this.#script.deferred.add({ line: this.#script.steps.line.number, action });
  }

  value<T = unknown>(key: unknown): T {
    return this.#script.values.get(key) as T;
  }

  log(...parts: unknown[]): void {
    if (!this.#hasEnded) this.#script.transcript.line(format(...parts).replace(/\n$/, ''));
  }

  logDiff(actualName: string, actual: Data, expectedName: string, expected: Data): void {
    this.#script.transcript.diff(actualName, actual, expectedName, expected);
  }

  updateGolden(got: string, want: string, content: Data, { expands = false } = {}): boolean {
    return !this.#hasEnded && this.#script.goldens.offer(got, want, toBuffer(content), expands);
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
    return this.#script.deferred.hasEnded;
  }

  /** Work for a command that may forget to await it. After the end it neither runs nor settles. */
  #promise<T>(work: () => Promise<T>): Promise<T> {
    return this.#hasEnded ? new Promise(() => {}) : this.#script.steps.unawaited.track(work());
  }

  #handle(job: Job): BackgroundCmd {
    return {
      name: job.name,
      pid: job.process.pid,
      kill: (signal = 'SIGKILL') => job.process.signal(signal),
      write: (data) => {
        if (this.#hasEnded) return;
        const subject = `background process ${goQuote(job.name)}`;
        if (!job.process.type(toBuffer(data)))
          throw new Fault(
            `${subject} ${job.process.launch?.feed ? 'has had the end of its input' : NO_INPUT}`,
          );
        if (job.process.exit) throw new Mismatch(`${subject} has ended`);
      },
      endInput: () => {
        if (!this.#hasEnded && !job.process.endInput())
          throw new Fault(`background process ${goQuote(job.name)} ${NO_INPUT}`);
      },
      wait: () => this.#promise(() => this.#script.jobs.waitFor(job)),
    };
  }

  #write(stream: 'stdout' | 'stderr', data: Data): void {
    if (!this.#hasEnded) this.#script.streams.write(stream, data);
  }

  #end(thrown: Error): never {
    this.#script.decide(thrown);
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
