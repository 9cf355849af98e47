import type { Socket } from 'node:net';
import { settlesWithin } from '../../system/clock';
import type { Running } from '../child';
import type { Exit } from '../exit';
import type { ProcessGroup } from '../group';
import type { Launch, Owner } from '../launch';
import type { CommandLine } from '../programs';
import { spawnGroup } from '../spawn';
import type { Watchdog } from '../watchdog';
import type { NamedWiring } from '../wiring';
import { type Call, CONTROL_FD, INTERRUPT_ME, type Reply } from './protocol';

/** A worker needs a moment to write its coverage. */
const RETIREMENT_MS = 10_000;

// Read once as a process starts, by Node or, for colour, by most libraries as they load.
const STARTUP_VARIABLE =
  /^(?:(?:NODE|UV|LC|LD|DYLD|SSL|OPENSSL)_.*|LANG|LANGUAGE|TZ|TERM|NO_COLOR|FORCE_COLOR|CI|DEBUG)$/;
const STARTUP_FLAG = /^--(?:no-)?colou?rs?(?:=|$)/;

interface Worker {
  /** Its command line, start-up variables and colour flags: it serves only calls that have the same. */
  readonly key: string;
  readonly group: ProcessGroup;
  readonly control: Socket;
  onEnd: ((exit: Exit, survived: boolean) => void) | undefined;
}

/** Processes that wait to call a warm program's `main`, one call at a time in each. */
export class WarmPool {
  readonly #workers = new Map<number, Worker>();
  readonly #retiring = new Set<Promise<void>>();
  /** The one that has waited longest comes first. */
  #idle: Worker[] = [];

  constructor(
    private readonly mostIdle: number,
    private readonly watchdog: Watchdog | undefined,
  ) {}

  has(pid: number): boolean {
    return this.#workers.has(pid);
  }

  async call(
    serve: CommandLine,
    launch: Launch,
    wiring: NamedWiring,
    owner: Owner,
  ): Promise<Running> {
    let worker: Worker;
    try {
      worker = await this.#take(serve, launch, wiring);
    } catch (error) {
      void wiring.handOver();
      throw error;
    }
    let isOurs = true;
    let wasSignalled = false;
    const exited = new Promise<Exit>((resolve) => {
      worker.onEnd = (exit, survived) => {
        worker.onEnd = undefined;
        // From here on a survivor serves other scripts, and must not be signalled for this one.
        isOurs = !survived || wasSignalled;
        if (isOurs) this.#giveUp(worker, owner);
        else this.#putBack(worker);
        resolve(exit);
      };
    });
    const call: Call = {
      args: launch.args,
      cwd: launch.cwd,
      env: launch.env,
      streams: wiring.paths,
    };
    worker.control.write(`${JSON.stringify(call)}\n`);
    const sending = (send: (signal: NodeJS.Signals) => void) => (signal: NodeJS.Signals) => {
      if (!isOurs) return;
      wasSignalled = true;
      owner.adopt(worker.group);
      send(signal);
    };
    return {
      pid: worker.group.id,
      exited,
      drained: exited.then(() => wiring.handOver()),
      signal: sending((signal) => worker.group.signalLeader(signal)),
      signalGroup: sending((signal) => worker.group.signal(signal)),
      disconnect: () => wiring.disconnect(),
    };
  }

  async close(): Promise<void> {
    for (const worker of this.#idle.splice(0)) this.#retire(worker);
    await Promise.all(this.#retiring);
  }

  async #take(serve: CommandLine, launch: Launch, wiring: NamedWiring): Promise<Worker> {
    const { cwd, env } = launch;
    const flags = launch.args.filter((arg) => STARTUP_FLAG.test(arg));
    const startup = Object.entries(env).filter(([name]) => STARTUP_VARIABLE.test(name));
    const key = JSON.stringify([serve, startup.sort(), flags]);
    const index = this.#idle.findLastIndex((worker) => worker.key === key);
    if (index >= 0) return this.#idle.splice(index, 1)[0] as Worker;

    // It starts on the first call's streams, so that a failure to start is that call's to report.
    const [file, ...args] = serve;
    const options = { cwd, env, stdio: [...wiring.stdio, 'pipe' as const] };
    const { process: child, group } = await spawnGroup(file, args, options, this.watchdog);
    const worker: Worker = {
      key,
      group,
      control: child?.stdio[CONTROL_FD] as Socket,
      onEnd: undefined,
    };
    this.#workers.set(group.id, worker);
    this.#listen(worker);
    return worker;
  }

  #listen(worker: Worker): void {
    // A worker's death is told by its exit.
    worker.control.on('error', () => {});
    worker.control.on('data', (line: Buffer) => {
      const reply = parseReply(line);
      if (reply) worker.onEnd?.({ code: reply.code, signal: null }, true);
      else if (line.toString() === INTERRUPT_ME) worker.group.signalLeader('SIGINT');
      else worker.group.signal('SIGKILL');
    });
    void worker.group.exited.then((exit) => {
      this.#workers.delete(worker.group.id);
      this.#idle = this.#idle.filter((other) => other !== worker);
      worker.control.destroy();
      if (worker.onEnd) worker.onEnd(exit, false);
      else worker.group.kill();
    });
  }

  /** What is left of the worker's group is now the script's, as after any process. */
  #giveUp(worker: Worker, owner: Owner): void {
    this.#workers.delete(worker.group.id);
    worker.control.destroy();
    owner.adopt(worker.group);
  }

  #putBack(worker: Worker): void {
    this.#idle.push(worker);
    if (this.#idle.length > this.mostIdle) this.#retire(this.#idle.shift() as Worker);
  }

  #retire({ control, group }: Worker): void {
    control.destroy();
    const retired = settlesWithin(group.exited, RETIREMENT_MS).then(() => {
      group.kill();
      this.#retiring.delete(retired);
    });
    this.#retiring.add(retired);
  }
}

/** Undefined for anything else that a program wrote to the descriptor. */
function parseReply(line: Buffer): Reply | undefined {
  const code = /^\{"code":(\d+)\}\n$/.exec(line.toString())?.[1];
  return code === undefined ? undefined : { code: Number(code) };
}
