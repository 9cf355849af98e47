import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import type { TerminalSize } from '../../core/process/executor';
import { loadLibrary } from '../../core/process/native/koffi';
import { clearTimeout, setTimeout } from '../../util/clock';
import { errorCode } from '../../util/errors';
import { loadPty } from './binary';
import type { Input } from './keyboard';

const POLL_MS = 2;
const READS_PER_POLL = 256;
/** How macOS echoes Ctrl-D. Linux does not. */
const END_ECHO = '^D\b\b';
const LONGEST_LINE = process.platform === 'linux' ? 4095 : 1023;
const CUT_LINE = `a typed line was too long: a terminal drops what is past ${LONGEST_LINE} bytes of a line, unless the program has put it in raw mode; pass the text in a file`;

const isEndOfInput = (data: Buffer): boolean => data.length === 1 && data[0] === 0x04;

/**
 * A pseudo-terminal. Its master is polled, because Node's terminal streams block the whole
 * process when a program does not read, and lose the last output when it exits.
 */
export class Terminal implements Input {
  readonly path: string;
  readonly slave: number;
  readonly drained: Promise<void>;
  readonly #master: number;
  readonly #releaseMaster: () => void;
  #isReadable: ((fd: number) => boolean) | undefined;
  readonly #chunk = Buffer.allocUnsafe(65_536);
  #unsent: Buffer[] = [];
  #timer: NodeJS.Timeout | undefined;
  #slaveOpen = true;
  #lineLength = 0;
  #endsTyped = 0;
  /** The poll that is under way found no output. */
  #isQuiet = false;
  #markDrained!: () => void;

  /** `show` must copy what it keeps of the output. */
  constructor(
    { columns, rows }: TerminalSize,
    keepPrivate: (fd: number) => () => void,
    private readonly show: (output: Buffer) => void,
    private readonly suspect: (hint: string) => void,
  ) {
    const opened = loadPty().open(columns, rows);
    // A program that held the master could type on the terminal, and would never see it hang up.
    this.#releaseMaster = keepPrivate(opened.master);
    this.path = opened.pty;
    this.#master = opened.master;
    // The slave that came with it is non-blocking, and every later process would inherit it.
    this.slave = fs.openSync(opened.pty, fs.constants.O_RDWR | fs.constants.O_NOCTTY);
    fs.closeSync(opened.slave);
    // Or Backspace would erase one byte of a character.
    this.#stty('iutf8');
    this.drained = new Promise((resolve) => {
      this.#markDrained = resolve;
    });
    this.#timer = setTimeout(() => this.#poll(), POLL_MS);
  }

  /**
   * The command line that runs a program with this as its controlling terminal, which a new
   * session acquires by opening it. `env` passes variables whose names a shell would drop.
   */
  wrap(file: string, args: readonly string[], env: Readonly<Record<string, string>>): string[] {
    const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
    // env would take a path with an equals sign for one more variable.
    const program = file.includes('=') ? ['/usr/bin/nice', '-n', '0', file] : [file];
    const acquire = 'exec 3<>"$0" && exec /usr/bin/env -i -- "$@" 3>&-';
    return ['-c', acquire, this.path, ...variables, ...program, ...args];
  }

  get hasUnreadInput(): boolean {
    if (!this.#slaveOpen) return false;
    this.#isReadable ??= loadReadableTest() ?? (() => false);
    return this.#unsent.length > 0 || this.#isReadable(this.slave);
  }

  holdsOpenLine(): boolean {
    return this.#lineLength > 0 && this.#slaveOpen && this.#stty('-a').includes('-icanon');
  }

  type(data: Buffer): void {
    // Neither Ctrl-D nor the answer to a query is part of a line.
    if (data[0] !== 0x04 && data[0] !== 0x1b) this.#measure(data);
    if (isEndOfInput(data)) this.#endsTyped++;
    if (!this.#timer) return;
    this.#unsent.push(data);
    this.#send();
  }

  /** Lets the output end once the program and its descendants have closed the terminal. */
  releaseSlave(): void {
    if (this.#slaveOpen) fs.closeSync(this.slave);
    this.#slaveOpen = false;
  }

  close(): void {
    if (!this.#timer) return;
    clearTimeout(this.#timer);
    this.#timer = undefined;
    this.releaseSlave();
    this.#releaseMaster();
    fs.closeSync(this.#master);
    this.#markDrained();
  }

  #stty(setting: string): string {
    return `${spawnSync('stty', [setting], { stdio: [this.slave, 'pipe', 'ignore'] }).stdout}`;
  }

  /** Follows the length of the line that is being typed. A control character ends one, or may. */
  #measure(data: Buffer): void {
    let isTooLong = false;
    for (const byte of data) {
      this.#lineLength = byte >= 0x20 || byte === 0x09 ? this.#lineLength + 1 : 0;
      isTooLong ||= this.#lineLength === LONGEST_LINE + 1;
    }
    if (isTooLong && this.#slaveOpen && !this.#stty('-a').includes('-icanon'))
      this.suspect(CUT_LINE);
  }

  #poll(): void {
    this.#isQuiet = true;
    if (!this.#receive()) {
      this.close();
      return;
    }
    this.#send();
    this.#isQuiet = false;
    this.#timer = setTimeout(() => this.#poll(), POLL_MS);
  }

  #send(): void {
    try {
      for (let data = this.#unsent[0]; data; data = this.#unsent[0]) {
        // Its echo must find room, or it would be cut and so not be recognised.
        if (process.platform === 'darwin' && isEndOfInput(data) && !this.#isQuiet) return;
        const rest = data.subarray(fs.writeSync(this.#master, data));
        if (rest.length > 0) this.#unsent[0] = rest;
        else this.#unsent.shift();
      }
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') this.#unsent = [];
    }
  }

  #withoutEndEcho(output: Buffer): Buffer {
    const at = this.#endsTyped > 0 ? output.indexOf(END_ECHO) : -1;
    if (at < 0) return output;
    this.#endsTyped--;
    return Buffer.concat([
      output.subarray(0, at),
      this.#withoutEndEcho(output.subarray(at + END_ECHO.length)),
    ]);
  }

  /** False at the end of output, which Linux reports as EIO. */
  #receive(): boolean {
    try {
      for (let reads = 0; reads < READS_PER_POLL; reads++) {
        const count = fs.readSync(this.#master, this.#chunk);
        if (count === 0) return false;
        this.#isQuiet = false;
        this.show(this.#withoutEndEcho(this.#chunk.subarray(0, count)));
      }
      return true;
    } catch (error) {
      return errorCode(error) === 'EAGAIN';
    }
  }
}

const POLLIN = 1;

type Poll = (request: Int16Array, count: number, timeout: number) => number;

/** A test of whether a read would return at once. Undefined unless this is Linux with koffi. */
function loadReadableTest(): ((fd: number) => boolean) | undefined {
  if (process.platform !== 'linux' || process.versions.bun !== undefined) return undefined;
  try {
    const poll = loadLibrary().func('poll', 'int', ['void *', 'unsigned long', 'int']) as Poll;
    return (fd) => {
      // struct pollfd { int fd; short events; short revents; }
      const request = new Int16Array(Int32Array.of(fd, 0).buffer).fill(POLLIN, 2, 3);
      return poll(request, 1, 0) > 0 && ((request[3] ?? 0) & POLLIN) !== 0;
    };
  } catch {
    return undefined;
  }
}
