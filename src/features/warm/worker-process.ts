import type { Socket } from 'node:net';
import type { Exit } from '../../core/process/exit';
import type { ProcessGroup } from '../../core/process/group';
import { clearTimeout, setTimeout, settlesWithin } from '../../util/clock';
import type { Call, Message } from './protocol';

/** A worker needs a moment to write its coverage. */
const RETIREMENT_MS = 10_000;
const STOPPING_MS = 5000;

export interface Ending {
  readonly exit: Exit;
  /** Undefined if the worker is fit for another call. */
  readonly retiredFor: string | undefined;
  /** How much of its input the call read, if it was asked to say so. */
  readonly offset: number | undefined;
  /** Why the call never began, if it did not. */
  readonly fault?: string;
}

export type Answer =
  | { readonly is: 'taken'; readonly ended: Promise<Ending> }
  | Extract<Message, { is: 'stale' | 'unable' }>
  | { readonly is: 'dead' };

/** The pool's end of a worker. */
export class WorkerProcess {
  calls = 0;
  /** It has found that no worker can serve more than one call. */
  isUnable = false;
  #onMessage: ((message: Message) => void) | undefined;
  #onExit: ((exit: Exit) => void) | undefined;

  constructor(
    /** It serves only calls with this `workerKey`. */
    readonly key: string,
    readonly group: ProcessGroup,
    private readonly control: Socket,
  ) {
    // The exit reports a worker that has died.
    control.on('error', () => {});
    let unread = '';
    control.setEncoding('utf8').on('data', (text: string) => {
      const lines = (unread + text).split('\n');
      unread = lines.pop() as string;
      for (const message of lines.map(parseMessage)) {
        if (message) this.#onMessage?.(message);
        else group.signal('SIGKILL');
      }
    });
    // Its last messages may arrive after its exit.
    const closed = new Promise((resolve) => control.on('close', resolve));
    void group.exited.then(async (exit) => {
      await settlesWithin(closed, 1000);
      control.destroy();
      if (this.#onExit) this.#onExit(exit);
      else group.kill();
    });
  }

  offer(call: Call): Promise<Answer> {
    this.control.write(`${JSON.stringify(call)}\n`);
    return new Promise((answer) => {
      this.#onExit = () => answer({ is: 'dead' });
      this.#onMessage = (message) => {
        if (message.is === 'taken') answer({ is: 'taken', ended: this.#follow() });
        if (message.is === 'stale' || message.is === 'unable') answer(message);
      };
    });
  }

  /** Like `offer`, for a call that no other process can take. */
  give(call: Call): Promise<Ending> {
    this.control.write(`${JSON.stringify(call)}\n`);
    return this.#follow();
  }

  /** Makes the worker exit as soon as it has no call. */
  dismiss(): void {
    this.control.destroy();
  }

  async retire(): Promise<void> {
    this.dismiss();
    await settlesWithin(this.group.exited, RETIREMENT_MS);
    this.group.kill();
  }

  #follow(): Promise<Ending> {
    this.calls++;
    const ending: { -readonly [Key in keyof Ending]?: Ending[Key] } = {};
    let timer: NodeJS.Timeout | undefined;
    return new Promise((resolve) => {
      const end = (exit: Exit, retiredFor: string | undefined): void => {
        clearTimeout(timer);
        this.#onExit = undefined;
        resolve({ offset: undefined, exit, retiredFor, ...ending });
      };
      this.#onExit = (exit) => {
        if (timer) end(exit, 'an exit that it did not survive');
        else end(exit, exit.signal ? 'a signal' : 'an uncaught error');
      };
      this.#onMessage = (message) => {
        if (message.is === 'retiring') {
          ending.retiredFor = message.reason;
          this.isUnable ||= message.isUnable === true;
        }
        if (message.is === 'unable') ending.fault = `cannot run warm, for ${message.reason}`;
        if (message.is === 'read') ending.offset = message.offset;
        if (message.is === 'done') end({ code: message.code, signal: null }, undefined);
        if (message.is !== 'stopping') return;
        ending.exit = { code: message.code, signal: null };
        timer = setTimeout(() => this.group.signalLeader('SIGKILL'), STOPPING_MS);
      };
    });
  }
}

/** Undefined for anything else that a program wrote to the descriptor. */
function parseMessage(line: string): Message | undefined {
  try {
    return line.startsWith('{"is":"') ? JSON.parse(line) : undefined;
  } catch {
    return undefined;
  }
}
