import type { Call } from '../protocol';
import type { callMain, loadMain, Main, Target } from './call-main';
import { receive, reply } from './control';
import { ExitTrap } from './exit-trap';
import { Leftovers } from './leftovers';
import { type Restore, snapshotListeners, snapshotProperties } from './snapshot';
import { reopen, StandardStreams } from './standard-streams';

const NOWHERE = ['/dev/null', '/dev/null', '/dev/null'];
const ADDED_AT_START = /^(?:NODE_V8_COVERAGE$|__CF_)/;

/**
 * Makes one process act as a new one for call after call. Whenever it cannot be sure of that,
 * it exits as the program would have, and the pool starts another.
 */
export class Server {
  readonly #leftovers = new Leftovers();
  readonly #streams = new StandardStreams(this.#leftovers);
  readonly #trap = new ExitTrap(
    this.#leftovers,
    () => this.#mayGoOn(),
    () => this.#finish(),
  );
  readonly #emit = this.#watchForEnd();
  readonly #umask = process.umask(0o22);
  #main: Main | undefined;
  #restores: Restore[] = [];
  #timeZone: string | undefined;
  #exitListeners: unknown[] = [];
  #inDoubt = false;

  constructor(
    private readonly target: Target,
    private readonly runner: { callMain: typeof callMain; loadMain: typeof loadMain },
  ) {
    // The console's counters, timers and indentation cannot be reset.
    for (const name of ['count', 'time', 'group', 'groupCollapsed'] as const) {
      const original: (...args: never[]) => void = console[name];
      console[name] = (...args: unknown[]): void => {
        this.#inDoubt = true;
        original(...(args as never[]));
      };
    }
  }

  serveNext(): void {
    const call = receive();
    if (!call) {
      this.#exitQuietly(0);
      return;
    }
    this.#enter(call);
    const start = (main: Main): void =>
      this.runner.callMain(main, this.target.file, call.args, this.#trap.hooks());
    if (this.#main) start(this.#main);
    else void this.#load(call).then(start);
  }

  #enter({ cwd, env, streams }: Call): void {
    reopen(streams);
    this.#streams.renew();
    process.chdir(cwd);
    process.umask(this.#umask);
    this.#timeZone = env.TZ;
    if (!this.#main) {
      // The worker was started with this call's variables. A preload that added to them, as
      // dotenv does, must run for every call.
      const isForeign = (name: string): boolean =>
        !ADDED_AT_START.test(name) && process.env[name] !== env[name];
      this.#inDoubt ||= Object.keys(process.env).some(isForeign);
      return;
    }
    for (const name of Object.keys(process.env)) delete process.env[name];
    Object.assign(process.env, env);
  }

  async #load(call: Call): Promise<Main> {
    const surroundings = (): string =>
      JSON.stringify([process.env, process.cwd(), process.exitCode]);
    const before = surroundings();
    this.#main = await this.runner.loadMain(this.target, call.args);
    const { stdin, stdout, stderr, hasWritten } = this.#streams;
    // What a module does to its call on loading, it must do to every call.
    const readsInput = stdin.readableDidRead || stdin.readableFlowing !== null;
    this.#inDoubt ||= hasWritten || readsInput || surroundings() !== before;
    this.#leftovers.excuseBackground();
    this.#exitListeners = process.listeners('exit');
    const { title } = process;
    this.#restores = [
      ...[process, console, stdin, stdout, stderr].map(snapshotProperties),
      ...[process, stdin, stdout, stderr].map(snapshotListeners),
      () => process.title === title || Reflect.set(process, 'title', title),
    ];
    return this.#main;
  }

  /** A call ends where a process would: when nothing is left to wait for. */
  #watchForEnd(): typeof process.emit {
    const emit = process.emit as (event: string, ...args: unknown[]) => boolean;
    // Not a listener, which the program could see, remove or come after.
    process.emit = ((event: string, ...args: unknown[]): boolean => {
      // Node gives many warnings only once in a process.
      if (event === 'warning') this.#inDoubt = true;
      if (event !== 'beforeExit') return emit.call(process, event, ...args);
      this.#leftovers.hasQueuedWork = false;
      const hadListeners = emit.call(process, event, ...args);
      this.#inDoubt ||= this.#leftovers.hasQueuedWork;
      if (this.#mayGoOn()) this.#soon(() => this.#finish());
      return hadListeners;
    }) as typeof process.emit;
    return process.emit;
  }

  /** Else the process is left to end by itself, with whatever the call has hooked into that. */
  #mayGoOn(): boolean {
    return (
      !this.#inDoubt &&
      this.#main !== undefined &&
      process.emit === this.#emit &&
      process.listeners('exit').every((listener) => this.#exitListeners.includes(listener))
    );
  }

  #finish(): void {
    const status = this.#trap.emitExit();
    const isSpoilt =
      this.#inDoubt ||
      process.env.TZ !== this.#timeZone ||
      process.hasUncaughtExceptionCaptureCallback() ||
      this.#leftovers.hasQueuedWork ||
      this.#leftovers.remain();
    if (isSpoilt) this.#exitQuietly(status);
    for (const restore of this.#restores) restore();
    reopen(NOWHERE);
    process.chdir('/');
    // After the streams' last ticks, so that nothing runs between the reply and the next call.
    this.#soon(() => {
      reply({ code: status & 0xff });
      this.serveNext();
    });
  }

  #soon(work: () => void): void {
    this.#leftovers.asOurs(() => setImmediate(work));
  }

  #exitQuietly(status: number): never {
    process.removeAllListeners('exit');
    return this.#trap.realExit(status);
  }
}
