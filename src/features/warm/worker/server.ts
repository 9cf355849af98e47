import { type Call, FOR_SOCKETS } from '../protocol';
import { CallContext } from './call-context';
import type { Target } from './call-main';
import { receive, send } from './control';
import { EventLoop } from './event-loop';
import { watchProcess } from './irreversible';
import { MainMode, type Runner } from './main-mode';
import { MemoryLimit } from './memory-limit';
import type { Mode, WorkerParts } from './mode';
import type { Internal, NodeInternals } from './node-internals';
import { PendingWork } from './pending-work';
import { RESERVED_SIGNALS } from './reload/reserved-signals';
import { LOST_CALLBACK, SelfTestFailure, testRequests } from './self-test';
import { WARNED } from './warnings';

const UNKNOWN_NODE = `this build of Node ${process.versions.node}`;

const { apply, getPrototypeOf } = Reflect;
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
    const reason = process.argv.at(-1) === FOR_SOCKETS ? 'a stream that is a socket' : UNKNOWN_NODE;
    send(runner ? { is: 'retiring', reason, isUnable: true } : { is: 'unable', reason });
    // It was started on its first call's streams, so it can still be that call's new process.
    const { args } = (runner && receive()) ?? reallyExit(0);
    void runner?.loadMain(target, args).then((main) => runner.callMain(main, target.file, args));
  }
}

/** Puts `onEvent` between `process.emit` and the listeners, which its `emit` calls. */
function interceptEvents(
  onEvent: (event: unknown, detail: unknown, emit: () => unknown) => unknown,
): void {
  // On the prototype, it stays below any patch that a program puts on `process` itself.
  const between = getPrototypeOf(process) as object;
  const emitter = getPrototypeOf(between) as NodeJS.EventEmitter;
  // A preload's patch, such as Yarn's, calls the `emit` that it found, and so has to go below.
  const preloaded = Object.hasOwn(process, 'emit') ? process.emit : undefined;
  Reflect.deleteProperty(process, 'emit');
  function emit(this: unknown, ...args: unknown[]): unknown {
    const pass = (): unknown => apply((this === process && preloaded) || emitter.emit, this, args);
    return this === process ? onEvent(args[0], args[1], pass) : pass();
  }
  Object.defineProperty(between, 'emit', { value: emit, configurable: true, writable: true });
}

/**
 * Makes one process act as a new one for call after call. Whenever it cannot be sure of that,
 * it exits as the program would have, and the pool starts another.
 */
class Server {
  readonly #loop: EventLoop;
  readonly #pending: PendingWork;
  readonly #context: CallContext;
  readonly #mode: Mode;
  readonly #memory: MemoryLimit;
  #call: Call | undefined;
  #isRetiring = false;
  #isInBeforeExit = false;
  /** Set during the self-test, in which an empty event loop means that a callback was lost. */
  #onStall: (() => void) | undefined;

  constructor(
    node: NodeInternals,
    private readonly keepsModules: boolean,
    makeMode: (parts: WorkerParts) => Mode,
  ) {
    const retire = (reason: string): void => this.#retire(reason);
    this.#memory = new MemoryLimit(keepsModules ? 16 : 1);
    this.#context = new CallContext(node);
    this.#pending = new PendingWork(node, keepsModules, retire);
    this.#loop = new EventLoop(node, this.#pending);
    this.#pending.ignoreBackground();
    watchProcess(retire);
    interceptEvents((event, detail, emit) => this.#onEvent(event, detail, emit));
    Reflect.set(process, 'reallyExit', (status: number) => this.#onExit(status));
    this.#mode = makeMode({ node, loop: this.#loop, pending: this.#pending, retire });
    this.#loop.soon(() => void this.#start());
  }

  async #start(): Promise<void> {
    try {
      await new Promise((resolve, reject) => {
        this.#onStall = () => reject(new SelfTestFailure(LOST_CALLBACK));
        testRequests(this.#pending)
          .then(() => this.#mode.prepare?.())
          .then(resolve, reject);
      });
    } catch (error) {
      const reason = error instanceof SelfTestFailure ? error.message : UNKNOWN_NODE;
      if (!this.keepsModules) {
        send({ is: 'unable', reason });
        reallyExit(0);
      }
      // Its preloads have run, so it serves its first call as a plain process.
      this.#pending.stopTracking();
      this.#isRetiring = true;
      send({ is: 'retiring', reason, isUnable: true });
    }
    this.#onStall = undefined;
    this.#loop.soon(() => this.#serveNext(true));
  }

  #serveNext(isFirst = false): void {
    const lastingChange = isFirst ? undefined : this.#mode.undoRest?.();
    const call = receive();
    if (!call) reallyExit(0);
    const reason = lastingChange ?? this.#mode.whyStale?.(call);
    if (reason) {
      send({ is: 'stale', reason });
      reallyExit(0);
    }
    const wasAddedTo = isFirst && this.keepsModules && this.#context.wasAddedTo(call);
    try {
      this.#context.enter(wasAddedTo ? { ...call, env: { ...process.env } as Call['env'] } : call);
    } catch {
      send({
        is: 'unable',
        reason: call.sockets ? 'a stream that is a socket' : 'streams that it cannot open',
      });
      reallyExit(0);
    }
    this.#call = call;
    send({ is: 'taken' });
    if (wasAddedTo) this.#retire('a preload that sets variables');
    this.#mode.start(call);
  }

  /** Sees each event of `process`. A program could see or remove an ordinary listener. */
  #onEvent(event: unknown, detail: unknown, emit: () => unknown): unknown {
    if (event === 'beforeExit') this.#onStall?.();
    // Between calls, events such as a stopped call's rejections count as handled.
    if (!this.#call) return event !== 'removeListener' || emit();
    if (event === 'warning') this.#retire(WARNED);
    if (event === 'newListener' && RESERVED_SIGNALS.includes(detail))
      this.#mode.onReservedSignal(detail as string);
    if (event === 'beforeExit') this.#loop.releaseTimers();
    if (event === 'exit') {
      const call = this.#call;
      const hadListeners = emit();
      this.#context.settleStreams(call);
      return hadListeners;
    }
    if (event !== 'beforeExit' || this.#isRetiring) return emit();
    const { started } = this.#pending;
    this.#isInBeforeExit = true;
    const hadListeners = emit();
    this.#onIdle(started);
    this.#isInBeforeExit = false;
    return hadListeners;
  }

  /** A call ends where a process would: when nothing is left to wait for. */
  #onIdle(startedBefore: number): void {
    this.#loop.runTicks();
    if (this.#pending.started > startedBefore) this.#retire('work started by beforeExit');
    this.#retire(this.#mode.whyRealExit('idle'));
    if (this.#isRetiring) return;
    const status = (): number => Number(process.exitCode ?? 0);
    const { started } = this.#pending;
    Reflect.set(process, '_exiting', true);
    process.emit('exit', status());
    this.#loop.runTicks();
    const hasStartedWork = this.#pending.started > started;
    if (hasStartedWork) this.#retire('work started by an exit listener');
    const final = status();
    if (this.#end(final)) return;
    if (hasStartedWork) reallyExit(final);
    // Left to end by itself, Node cleans up more, as by removing a server's socket.
    Reflect.deleteProperty(process, 'emit');
    process.exitCode = final;
  }

  /** Replaces the last step of `process.exit`, after the listeners have run. */
  #onExit(status: number): never {
    // `beforeExit` runs outside the event loop, and stopping the call there would end the process.
    if (this.#isInBeforeExit) this.#retire('an exit from an exit listener');
    if (!this.#isRetiring) this.#retire(this.#mode.whyRealExit('exit'));
    if (!this.#isRetiring && this.#pending.isUnderWay)
      this.#retire('an exit with input or output under way');
    if (!this.#end(status)) reallyExit(status);
    send({ is: 'stopping', code: status & 0xff });
    this.#loop.stopDead();
  }

  /** Tells whether the worker is fit for another call. */
  #end(status: number): boolean {
    if (this.#call) this.#context.settleStreams(this.#call);
    this.#call = undefined;
    try {
      if (!this.#isRetiring) this.#retire(this.#undo());
      if (!this.#isRetiring) this.#context.leave();
    } catch {
      this.#retire('a change that cannot be undone');
    }
    if (this.#isRetiring) return false;
    this.#loop.soon(() => {
      // Node reports the call's rejections now, when no listener hears of them.
      this.#loop.runTicks();
      send({ is: 'done', code: status & 0xff });
      this.#serveNext();
    });
    return true;
  }

  #undo(): string | undefined {
    if (this.#memory.isPassed()) return 'its size in memory';
    return this.#mode.undo() ?? this.#context.whyNotReusable() ?? this.#pending.clear();
  }

  #retire(reason: string | undefined): void {
    if (reason === undefined || this.#isRetiring) return;
    this.#isRetiring = true;
    send({ is: 'retiring', reason });
  }
}
