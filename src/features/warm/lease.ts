import type { Owner } from '../../core/process/executor';
import type { Exit } from '../../core/process/exit';
import { ProcessGroup } from '../../core/process/group';
import type { WarmTally } from './tally';
import type { Ending, WorkerProcess } from './worker-process';

/** A script's use of a worker for one call. The script must end a worker that retires. */
export class Lease {
  readonly pid: number;
  readonly ended: Promise<Ending>;
  /** Once it has ended: why the call never began, if it did not. */
  fault: string | undefined;
  #isOver = false;
  #wasSignalled = false;

  constructor(
    private readonly worker: WorkerProcess,
    ended: Promise<Ending>,
    borrower: { readonly owner: Owner; readonly tally: WarmTally },
    onEnd: (retiredFor: string | undefined) => void,
  ) {
    const { group } = worker;
    this.pid = group.id;
    borrower.tally.noteCall(group.id);
    this.ended = ended.then((ending) => {
      this.fault = ending.fault;
      const reason = this.#wasSignalled ? 'a signal' : ending.retiredFor;
      // A worker that goes on serves other scripts, so this one may no longer signal it.
      this.#isOver = reason === undefined;
      if (reason !== undefined) {
        borrower.tally.noteRetired(reason);
        worker.dismiss();
        borrower.owner.adopt(group);
      }
      onEnd(reason);
      return ending;
    });
  }

  get exited(): Promise<Exit> {
    return this.ended.then(({ exit }) => exit);
  }

  signal(signal: NodeJS.Signals): void {
    if (this.#takeOver()) this.worker.group.signalLeader(signal);
  }

  signalGroup(signal: NodeJS.Signals): void {
    if (this.#takeOver()) this.worker.group.signal(signal);
  }

  /** For an owner that does not know of the call, but must end it with the rest of its processes. */
  asGroup(): ProcessGroup {
    let hasEnded = false;
    const exited = this.exited.finally(() => {
      hasEnded = true;
    });
    const signal = (name: NodeJS.Signals): void => this.signalGroup(name);
    const members = { haveLeft: () => hasEnded, signal };
    return new ProcessGroup({ pid: this.pid, exited, kill: signal, members }, undefined);
  }

  #takeOver(): boolean {
    this.#wasSignalled ||= !this.#isOver;
    return !this.#isOver;
  }
}
