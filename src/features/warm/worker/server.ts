import { type Call, FOR_SOCKETS } from '../protocol';
import type { Target } from './call-main';
import { receive, send } from './control';
import { EventLoop } from './event-loop';
import { Leftovers, WARNED } from './leftovers';
import { MainMode, type Runner } from './main-mode';
import { MemoryLimit } from './memory-limit';
import type { Mode, WorkerParts } from './mode';
import type { Internal, NodeInternals } from './node-internals';
import { interceptEvents } from './process-events';
import { watchProcess } from './spoilers';
import { Surroundings } from './surroundings';

/** Node has its own use for these, which a listener takes away for good. */
const NODES_SIGNALS: readonly unknown[] = ['SIGPIPE', 'SIGUSR1', 'SIGXFSZ'];

const reallyExit: (status: number) => never = (process as Internal).reallyExit.bind(process);

/** With a runner, calls the program's `main`. Without, loads the program anew for each call. */
export function serve(target: Target, runner: Runner | undefined): void {
  try {
    const { NodeInternals } = require('./node-internals') as typeof import('./node-internals');
    new Server(new NodeInternals(), runner !== undefined, (parts) => {
      if (runner) return new MainMode(parts, target, runner);
      const { ReloadMode } =
        require('./reload/reload-mode') as typeof import('./reload/reload-mode');
      return new ReloadMode(parts, target.file);
    });
  } catch {
    const isForSockets = process.argv.at(-1) === FOR_SOCKETS;
    const reason = isForSockets
      ? 'a stream that is a socket'
      : `this build of Node ${process.versions.node}`;
    send({ is: runner ? 'retiring' : 'unable', reason });
    // It was started on its first call's streams, so it can still be that call's new process.
    const { args } = (runner && receive()) ?? reallyExit(0);
    void runner?.loadMain(target, args).then((main) => runner.callMain(main, target.file, args));
  }
}

/**
 * Makes one process act as a new one for call after call. Whenever it cannot be sure of that,
 * it exits as the program would have, and the pool starts another.
 */
class Server {
  readonly #loop: EventLoop;
  readonly #leftovers: Leftovers;
  readonly #surroundings: Surroundings;
  readonly #mode: Mode;
  readonly #memory: MemoryLimit;
  #call: Call | undefined;
  #inDoubt = false;
  #isIdle = false;

  constructor(node: NodeInternals, keepsModules: boolean, makeMode: (parts: WorkerParts) => Mode) {
    const doubt = (reason: string): void => this.#doubt(reason);
    this.#memory = new MemoryLimit(keepsModules ? 16 : 1);
    this.#loop = new EventLoop(node);
    this.#surroundings = new Surroundings(node);
    this.#leftovers = new Leftovers(node, keepsModules, doubt);
    this.#leftovers.excuseBackground();
    watchProcess(doubt);
    interceptEvents((event, detail, emit) => this.#onEvent(event, detail, emit));
    Reflect.set(process, 'reallyExit', (status: number) => this.#onExit(status));
    this.#mode = makeMode({ node, loop: this.#loop, leftovers: this.#leftovers, doubt });
    this.#soon(() => this.#serveNext(keepsModules));
  }

  #serveNext(mayHavePreloads = false): void {
    const spoiltBy = this.#mode.undoRest?.();
    const call = receive();
    if (!call) reallyExit(0);
    const reason = spoiltBy ?? this.#mode.whyStale?.(call);
    if (reason) {
      send({ is: 'stale', reason });
      reallyExit(0);
    }
    const wasAddedTo = mayHavePreloads && this.#surroundings.wasAddedTo(call);
    try {
      this.#surroundings.enter(
        wasAddedTo ? { ...call, env: { ...process.env } as Call['env'] } : call,
      );
    } catch {
      send({
        is: 'unable',
        reason: call.sockets ? 'a stream that is a socket' : 'streams that it cannot open',
      });
      reallyExit(0);
    }
    this.#call = call;
    send({ is: 'taken' });
    if (wasAddedTo) this.#doubt('a preload that sets variables');
    this.#mode.start(call);
  }

  /** Sees each event of `process`. A listener could be seen, removed or come after. */
  #onEvent(event: unknown, detail: unknown, emit: () => unknown): unknown {
    // What a stopped call had rejected is still reported.
    if (!this.#call) return event !== 'removeListener' || emit();
    if (event === 'warning') this.#doubt(WARNED);
    if (
      event === 'newListener' &&
      NODES_SIGNALS.includes(detail) &&
      !this.#mode.lendSignal?.(detail)
    )
      this.#doubt(`a listener for ${detail}`);
    if (event === 'exit') {
      const call = this.#call;
      const hadListeners = emit();
      this.#surroundings.settleStreams(call);
      return hadListeners;
    }
    if (event !== 'beforeExit' || this.#inDoubt) return emit();
    const { started } = this.#leftovers;
    this.#isIdle = true;
    const hadListeners = emit();
    this.#onIdle(started);
    this.#isIdle = false;
    return hadListeners;
  }

  /** A call ends where a process would: when nothing is left to wait for. */
  #onIdle(startedBefore: number): void {
    this.#loop.runTicks();
    if (this.#leftovers.started > startedBefore) this.#doubt('work started by beforeExit');
    this.#doubt(this.#mode.whyNotEnd('idle'));
    if (this.#inDoubt) return;
    const status = (): number => Number(process.exitCode ?? 0);
    const { started } = this.#leftovers;
    Reflect.set(process, '_exiting', true);
    process.emit('exit', status());
    this.#loop.runMicrotasks();
    const hasStartedWork = this.#leftovers.started > started;
    if (hasStartedWork) this.#doubt('work started by an exit listener');
    const final = status();
    if (this.#end(final)) return;
    if (hasStartedWork) reallyExit(final);
    // Left to end by itself, Node cleans up more, as by removing a server's socket.
    Reflect.deleteProperty(process, 'emit');
    process.exitCode = final;
  }

  /** `process.exit` has done all but leave. */
  #onExit(status: number): never {
    // Outside the event loop, stopping the call would end the loop.
    if (this.#isIdle) this.#doubt('an exit from an exit listener');
    if (!this.#inDoubt) this.#doubt(this.#mode.whyNotEnd('exit') ?? this.#leftovers.underWay());
    if (!this.#end(status)) reallyExit(status);
    send({ is: 'stopping', code: status & 0xff });
    this.#loop.stopDead();
  }

  /** Tells whether the worker is fit for another call. */
  #end(status: number): boolean {
    if (this.#call) this.#surroundings.settleStreams(this.#call);
    this.#call = undefined;
    try {
      if (!this.#inDoubt) this.#doubt(this.#undo());
      if (!this.#inDoubt) this.#surroundings.leave();
    } catch {
      this.#doubt('a change that cannot be undone');
    }
    if (this.#inDoubt) return false;
    this.#soon(() => {
      send({ is: 'done', code: status & 0xff });
      this.#serveNext();
    });
    return true;
  }

  #undo(): string | undefined {
    if (this.#memory.isPassed()) return 'its size in memory';
    return this.#mode.undo() ?? this.#surroundings.whySpoilt() ?? this.#leftovers.clear();
  }

  #doubt(reason: string | undefined): void {
    if (reason === undefined || this.#inDoubt) return;
    this.#inDoubt = true;
    send({ is: 'retiring', reason });
  }

  #soon(work: () => void): void {
    this.#leftovers.asOurs(() => this.#loop.soon(work));
  }
}
