import { type ChildProcess, fork } from 'node:child_process';
import { tryStat } from '../../util/files';
import type { LastRound } from './changes';
import { type Inputs, type Plan, ROUND_VARIABLE, type RoundReport, type TestId } from './protocol';

const POLITE_SIGNALS = 2;

interface Ended extends LastRound {
  readonly foundTests: boolean;
  readonly signal: NodeJS.Signals | null;
}

/** Runs the command again for each round, and keeps what the rounds report. */
export class RoundRunner {
  readonly #failed = new Map<string, TestId>();
  #child: ChildProcess | undefined;
  #interruptions = 0;

  constructor(
    private readonly argv: readonly string[],
    private readonly needsInput: boolean,
    /** A guess, until a round gets far enough to tell. */
    public inputs: Inputs,
  ) {}

  get failed(): TestId[] {
    return [...this.#failed.values()].filter(([file]) => tryStat(file));
  }

  run(plan: Omit<Plan, 'failed'>): Promise<Ended> {
    const round = { startedAt: Date.now(), updated: new Map<string, string>(), foundTests: false };
    const child = fork(process.argv[1] ?? '', this.argv, {
      env: { ...process.env, [ROUND_VARIABLE]: '1' },
      stdio: [this.needsInput ? 'inherit' : 'ignore', 'inherit', 'inherit', 'ipc'],
    });
    this.#child = child;
    this.#interruptions = 0;
    child.on('message', (report: RoundReport) => {
      round.foundTests ||= report.kind === 'found';
      this.#note(report, round.updated);
    });
    // A round that exits before it gets this has printed why.
    child.send({ ...plan, failed: this.failed } satisfies Plan, () => {});
    return new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (_status, signal) => {
        this.#child = undefined;
        resolve({ ...round, signal });
      });
    });
  }

  /** The signal lets the round clean up. One in an endless loop cannot, so the third is SIGKILL. */
  interrupt(signal: NodeJS.Signals): void {
    this.#child?.kill(++this.#interruptions > POLITE_SIGNALS ? 'SIGKILL' : signal);
  }

  #note(report: RoundReport, updated: Map<string, string>): void {
    if (report.kind === 'inputs') this.inputs = report.inputs;
    else if (report.kind === 'found') {
      this.inputs = { ...this.inputs, fixtures: [...this.inputs.fixtures, ...report.fixtures] };
      const found = new Set(report.tests.map((id) => JSON.stringify(id)));
      for (const key of this.#failed.keys()) if (!found.has(key)) this.#failed.delete(key);
    } else if (report.kind === 'ended') {
      const { test, failed, updatedTo } = report;
      if (failed) this.#failed.set(JSON.stringify(test), test);
      else this.#failed.delete(JSON.stringify(test));
      if (updatedTo !== undefined) updated.set(test[0], updatedTo);
    }
  }
}
