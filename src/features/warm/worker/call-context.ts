import { type Call, FOR_SOCKETS } from '../protocol';
import { BorrowedSockets } from './borrowed-sockets';
import { send } from './control';
import type { Internal, NodeInternals } from './node-internals';
import { inputOffset, reopen } from './open-files';

const NOWHERE = ['/dev/null', '/dev/null', '/dev/null'];
const ADDED_AT_START = /^(?:NODE_V8_COVERAGE$|__CF_)/;

/** What a process is given by its parent: streams, directory, variables. */
export class CallContext {
  readonly #env = process.env;
  readonly #umask = process.umask(0o22);
  readonly #title = process.title;
  readonly #age = process.uptime.bind(process);
  readonly #forgetStreams: () => void;
  readonly #forgetDirectory: () => void;
  readonly #sockets = process.argv.at(-1) === FOR_SOCKETS ? new BorrowedSockets() : undefined;
  #timeZone: string | undefined;
  #startedAt = 0;

  constructor(node: NodeInternals) {
    this.#forgetStreams = node.binding('process_methods').resetStdioForTesting.bind(null);
    this.#forgetDirectory = process.chdir.bind(process, '/');
    const uptime = (): number => this.#age() - this.#startedAt;
    process.uptime = uptime;
  }

  /** Whether a preload has added to the variables that the worker was started with, as dotenv does. */
  wasAddedTo({ env }: Call): boolean {
    const isForeign = (name: string): boolean =>
      !ADDED_AT_START.test(name) && this.#env[name] !== env[name];
    return Object.keys(this.#env).some(isForeign);
  }

  enter({ cwd, env, streams, sockets, parent, umask }: Call): void {
    reopen(streams);
    if (sockets) this.#sockets?.take(sockets.pid, sockets.from);
    this.#forgetStreams();
    Object.assign(console as Internal, { _stdout: undefined, _stderr: undefined });
    process.chdir(cwd);
    process.umask(umask ?? this.#umask);
    Object.defineProperty(process, 'ppid', { value: parent, configurable: true });
    this.#setVariables(env);
    this.#timeZone = env.TZ;
    this.#startedAt = this.#age();
  }

  /** Call once the program can write no more, whether or not the worker goes on. */
  settleStreams({ reportsOffset }: Call): void {
    this.#sockets?.restore();
    if (reportsOffset) send({ is: 'read', offset: inputOffset() });
  }

  /** Gives the reason if the process cannot be as it was. */
  whyNotReusable(): string | undefined {
    return this.#env.TZ === this.#timeZone ? undefined : 'a change of time zone';
  }

  leave(): void {
    reopen(NOWHERE);
    this.#forgetDirectory();
    if (process.title !== this.#title) process.title = this.#title;
    process.exitCode = undefined;
    Reflect.set(process, '_exiting', false);
  }

  /** A program can see their order, so all are set again from the first name that is out of place. */
  #setVariables(env: Call['env']): void {
    const present = Object.keys(this.#env).filter(
      (name) => name in env || !ADDED_AT_START.test(name),
    );
    const wanted = Object.keys(env);
    const differsAt = present.findIndex((name, index) => name !== wanted[index]);
    for (const name of differsAt < 0 ? [] : present.slice(differsAt)) delete this.#env[name];
    for (const name of wanted) if (this.#env[name] !== env[name]) this.#env[name] = env[name];
  }
}
