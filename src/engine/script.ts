import path from 'node:path';
import { format } from 'node:util';
import { diff } from '../diff';
import { expand } from '../language/expand';
import type { Word } from '../language/lexer';
import { compilePattern } from '../language/pattern';
import { findProgram } from '../process/lookup';
import { readFile, readFileOrPipe, stat } from '../system/files';
import { EMPTY, toBuffer } from '../text/bytes';
import { parseDuration } from '../text/duration';
import { goUnescape } from '../text/go-strings';
import type { BackgroundCmd, Data, Output, StartOptions, TestScript } from './api';
import { Secrets } from './environment/secrets';
import { Variables, variableFault } from './environment/variables';
import { Mismatch, parsing, Skip } from './errors';
import type { GoldenFiles } from './golden/golden-files';
import { Jobs } from './programs/jobs';
import { Processes } from './programs/processes';
import { Streams } from './programs/streams';
import { Findings } from './results/findings';
import { Transcript } from './results/transcript';
import type { Settings, Workspace } from './settings';
import { Steps } from './steps/steps';
import { catchStrayVerdict } from './steps/stray-verdict';

/** The line that is running. */
export interface Line {
  readonly number: number;
  words: readonly Word[];
  /** From the prefix: none, `!` or `?`. */
  expects: 'success' | 'failure' | 'either';
  /** Given only if this line fails. */
  readonly hints: string[];
}

/**
 * The state of one running script: `TestScript`, and the parts that it is made of.
 * Once the script has ended nothing here throws, since a late timer's error would hit the host.
 */
export class Script implements TestScript {
  readonly secrets: Secrets;
  readonly transcript: Transcript;
  readonly findings: Findings;
  readonly streams: Streams;
  readonly processes: Processes;
  readonly variables = new Variables((name, value) => this.secrets.note(name, value));
  readonly jobs = new Jobs(this);
  readonly steps = new Steps(this);
  readonly values = new Map<unknown, unknown>();
  readonly deferred: { readonly line: number; readonly action: () => unknown }[] = [];
  readonly stdout: Output = { write: (data) => this.#write('stdout', data) };
  readonly stderr: Output = { write: (data) => this.#write('stderr', data) };
  /** Present while updating. */
  golden: GoldenFiles | undefined;
  line: Line = { number: 0, words: [], expects: 'success', hints: [] };
  cwd: string;
  hasFixtures = false;
  hasEnded = false;
  /** `NODE_OPTIONS` when the first line ran. */
  initialNodeOptions = '';

  constructor(
    readonly name: string,
    readonly file: string,
    readonly workDir: string,
    readonly settings: Settings,
    workspace: Workspace,
  ) {
    this.cwd = workDir;
    this.secrets = new Secrets(settings.redact);
    this.transcript = new Transcript(settings.verbose, this.secrets);
    this.findings = new Findings(file, this.transcript);
    this.streams = new Streams(this.transcript, settings.maxOutput);
    this.processes = new Processes(this, workspace);
  }

  get signal(): AbortSignal {
    return this.steps.limit.signal;
  }

  get stdin(): Buffer {
    return this.streams.stdin;
  }

  set stdin(data: Data) {
    this.streams.stdin = toBuffer(data);
  }

  get allowsWarmCalls(): boolean {
    return !this.settings.cold && this.getenv('NODE_OPTIONS') === this.initialNodeOptions;
  }

  getenv(name: string): string {
    return this.variables.get(name) ?? '';
  }

  setenv(name: string, value: string): void {
    const fault = variableFault(name, value);
    if (fault === undefined) this.variables.set(name, value);
    else if (!this.hasEnded) throw new TypeError(fault);
  }

  unsetenv(name: string): void {
    this.variables.delete(name);
  }

  environ(): Record<string, string> {
    return Object.fromEntries(this.variables.entries());
  }

  expand(text: string): string {
    return expand(text, this.lookup);
  }

  /** `getenv` for expansion, where an unset variable may explain a failure. */
  readonly lookup = (name: string): string => {
    const value = this.variables.get(name);
    if (value === undefined) this.hint(`$${name} is not set, so it expanded to nothing`);
    return value ?? '';
  };

  mkAbs(file: string): string {
    return path.isAbsolute(file) ? file : path.resolve(this.cwd, file);
  }

  chdir(dir: string): void {
    if (this.hasEnded) return;
    const target = this.mkAbs(dir);
    if (!stat(target).isDirectory()) throw new Mismatch(`${target} is not a directory`);
    this.cwd = target;
  }

  readFile(file: string): string {
    return this.readBytes(file).toString();
  }

  readBytes(file: string): Buffer {
    if (this.hasEnded) return EMPTY;
    this.golden?.noteRead(this.mkAbs(file));
    return this.streams.named(file) ?? readFile(this.mkAbs(file));
  }

  /** Reads a file, never a stream, and can wait for the writer of a named pipe. */
  load(file: string): Promise<Buffer> {
    this.golden?.noteRead(this.mkAbs(file));
    return readFileOrPipe(this.mkAbs(file), () => this.signal);
  }

  async loadStreamOrFile(name: string): Promise<Buffer> {
    return this.streams.named(name) ?? this.load(name);
  }

  findProgram(program: string): string | undefined {
    return findProgram(program, this);
  }

  exec(program: string, ...args: string[]): Promise<void> {
    return this.promise(() => this.processes.exec(program, checked(program, args), '\n'));
  }

  output(program: string, ...args: string[]): Promise<string> {
    return this.promise(
      async () => `${await this.processes.output(program, checked(program, args))}`,
    );
  }

  start(
    program: string,
    args: readonly string[] = [],
    options: StartOptions = {},
  ): Promise<BackgroundCmd> {
    return this.promise(async () =>
      this.jobs.handle(await this.jobs.start(program, checked(program, args), options)),
    );
  }

  /** Work for a command that may forget to await it. After the end it neither runs nor settles. */
  promise<T>(work: () => Promise<T>): Promise<T> {
    return this.hasEnded ? new Promise(() => {}) : this.steps.unawaited.track(work());
  }

  backgroundCmds(): BackgroundCmd[] {
    return this.jobs.all.map((job) => this.jobs.handle(job));
  }

  defer(action: () => unknown): void {
    // A hook that outran its timeout may only now hand over the clean-up of what it started.
    if (this.hasEnded) new Promise((resolve) => resolve(action())).catch(() => {});
    else if (typeof action !== 'function') throw new TypeError('defer takes a function');
    else this.deferred.push({ line: this.line.number, action });
  }

  value<T = unknown>(key: unknown): T {
    return this.values.get(key) as T;
  }

  log(...parts: unknown[]): void {
    if (!this.hasEnded) this.transcript.line(format(...parts).replace(/\n$/, ''));
  }

  logDiff(actualName: string, actual: Data, expectedName: string, expected: Data): void {
    const changes = diff(actualName, toBuffer(actual), expectedName, toBuffer(expected));
    if (changes.length === 0) return;
    this.transcript.write('diff', changes);
    this.transcript.line('');
  }

  fatal(...parts: unknown[]): never {
    return this.#end(new Mismatch(format(...parts) || 'failed'));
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

  hint(text: string): void {
    if (this.line.hints.length < MOST_HINTS && !this.line.hints.includes(text)) {
      this.line.hints.push(text);
    }
  }

  warn(message: string): void {
    this.findings.warn(this.line.number, message);
  }

  beginLine(number: number): void {
    this.line = { number, words: [], expects: 'success', hints: [] };
  }

  #write(stream: 'stdout' | 'stderr', data: Data): void {
    if (!this.hasEnded) this.streams.write(stream, data);
  }

  #end(thrown: Error): never {
    if (this.hasEnded) return undefined as never;
    this.steps.decide(thrown);
    catchStrayVerdict();
    throw thrown;
  }
}

const MOST_HINTS = 8;

function checked(program: unknown, args: readonly string[]): readonly string[] {
  const words: unknown[] = Array.isArray(args) ? [program, ...args] : [undefined];
  if (words.every((word) => typeof word === 'string')) return args;
  throw new TypeError(`a program and its arguments must be strings, got ${format(program, args)}`);
}
