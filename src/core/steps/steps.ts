import { nextTurn, now } from '../../util/clock';
import { errorMessage } from '../../util/errors';
import { Halt, isForgivable, Skip } from '../errors';
import type { Hooks } from '../hooks';
import type { Line } from '../line';
import type { Findings } from '../state/findings';
import type { Streams } from '../state/streams';
import type { Transcript } from '../state/transcript';
import { TimeLimit } from './time-limit';
import { Unawaited } from './unawaited';

const newLine = (number: number, caller?: Line): Line => ({
  number,
  caller,
  expects: 'success',
  unset: new Set(),
});

// Lines that never wait would otherwise starve other scripts, timers and Ctrl-C.
const LONGEST_TURN_MS = 50;

interface ScriptParts {
  readonly settings: { readonly continueOnError: boolean };
  readonly transcript: Transcript;
  readonly findings: Findings;
  readonly streams: Streams;
  readonly hooks: Hooks;
  readonly foreground: { idle(): Promise<void> };
}

/** Runs a script's units of work (setup, a line, a deferred action) and judges each. */
export class Steps {
  readonly unawaited = new Unawaited();
  line: Line = newLine(0);
  limit = this.#newLimit();
  skipped: Skip | undefined;
  /** `stop` was run. */
  stopped = false;
  halted = false;
  /** By a signal or an abort. */
  interrupted = false;
  /** A person is debugging, so nothing times out. */
  isUntimed = false;
  #verdict: { readonly thrown: unknown } | undefined;
  #wake: (() => void) | undefined;
  #turnStart = now();
  /** Fails the inner line that is running, if one is. */
  #failInner: ((thrown: unknown) => void) | undefined;
  #innerFailure: { readonly thrown: unknown; readonly line: Line } | undefined;

  constructor(private readonly script: ScriptParts) {}

  /** Whether the next line should run. */
  get proceeds(): boolean {
    return !this.stopped && !this.cutShort;
  }

  /** Whether the script was left at some line, rather than at its end or at `stop`. */
  get cutShort(): boolean {
    const { findings, settings } = this.script;
    return this.halted || !!this.skipped || (findings.failed && !settings.continueOnError);
  }

  /** Aborts when the work in hand is out of time or interrupted. */
  get signal(): AbortSignal {
    return this.limit.signal;
  }

  /** Runs `action` as the work of a line, recording its failure there. Tells if it succeeded. */
  async run(lineNumber: number, action: () => unknown): Promise<boolean> {
    const { transcript, findings, foreground, streams, hooks } = this.script;
    if (this.#hasHadItsTurn) await this.#yieldTurn();
    const line = newLine(lineNumber);
    [this.line, this.#failInner] = [line, undefined];
    findings.forgetLineHints();
    await this.#until(() => {
      this.limit.check();
      return action();
    });
    if (!this.#verdict && line.innerLines) await this.#until(() => line.innerLines);
    // A command that has already failed should not wait out a program that it left running.
    if (!this.#verdict && !this.unawaited.isEmpty) await this.#until(() => this.unawaited.settle());
    const verdict = this.#takeVerdict();
    if (verdict?.thrown instanceof Halt) {
      this.halted = true;
      await foreground.idle();
    }
    this.unawaited.forget();
    // An inner line may have been cut short.
    const inner =
      this.#innerFailure?.thrown === verdict?.thrown ? this.#innerFailure?.line : undefined;
    [this.line, this.#failInner] = [line, undefined];
    streams.flush();
    if (!verdict) return true;
    if (verdict.thrown instanceof Skip) {
      this.skipped ??= verdict.thrown;
      return true;
    }
    if (this.line.expects === 'either' && isForgivable(verdict.thrown)) {
      transcript.line(`[${errorMessage(verdict.thrown)}]`);
      return true;
    }
    findings.fail(lineNumber, verdict.thrown);
    await hooks.emitAndWait('failed', inner ?? line);
    return false;
  }

  /** Runs `action` as a line within the running one. Rejects if it fails, for the command to handle. */
  async runWithin(action: () => unknown): Promise<void> {
    const [caller, failCaller] = [this.line, this.#failInner];
    const line = newLine(caller.number, caller);
    if (this.#hasHadItsTurn) await this.#yieldTurn();
    if (this.line !== caller) return;
    this.line = line;
    try {
      await new Promise((resolve, reject) => {
        this.#failInner = reject;
        this.limit.check();
        Promise.resolve(action()).then(resolve, reject);
      });
    } catch (thrown) {
      if (this.#innerFailure?.thrown !== thrown) this.#innerFailure = { thrown, line };
      if (!isForgivable(thrown) && this.line === line) this.decide(thrown);
      if (line.expects !== 'either' || !isForgivable(thrown)) throw thrown;
      this.script.transcript.line(`[${errorMessage(thrown)}]`);
    } finally {
      if (this.line === line) {
        [this.line, this.#failInner] = [caller, failCaller];
        this.script.streams.flush();
      }
    }
  }

  /** Decides the current step, even if the command catches what it throws or never settles. */
  decide(thrown: unknown): void {
    if (this.#failInner && isForgivable(thrown)) {
      this.#failInner(thrown);
      return;
    }
    if (!this.#verdict || thrown instanceof Halt) this.#verdict = { thrown };
    this.#wake?.();
  }

  get isDecided(): boolean {
    return this.#verdict !== undefined;
  }

  /** Records a failure that came after the last step, which no later one will take up. */
  failIfDecided(): void {
    const verdict = this.#takeVerdict();
    if (!verdict || verdict.thrown instanceof Halt || verdict.thrown instanceof Skip) return;
    this.script.findings.fail(this.line.number, verdict.thrown);
  }

  /** Gives deferred work a limit of its own. */
  renewLimit(): TimeLimit {
    this.limit.lift();
    this.limit = this.#newLimit();
    this.failIfDecided();
    return this.limit;
  }

  get #hasHadItsTurn(): boolean {
    return now() - this.#turnStart > LONGEST_TURN_MS;
  }

  async #yieldTurn(): Promise<void> {
    await nextTurn();
    this.#turnStart = now();
  }

  #newLimit(): TimeLimit {
    return new TimeLimit(
      (reason) => this.decide(reason),
      () => this.isUntimed,
    );
  }

  #takeVerdict(): { readonly thrown: unknown } | undefined {
    const verdict = this.#verdict;
    this.#verdict = undefined;
    return verdict;
  }

  /** Resolves when the work settles or the step is decided. Later outcomes are ignored. */
  #until(work: () => unknown): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        if (this.#wake === wake) this.#wake = undefined;
        resolve();
      };
      this.#wake = wake;
      const fail = (thrown: unknown): void => {
        if (this.#wake === wake) this.decide(thrown);
      };
      try {
        Promise.resolve(work()).then(wake, fail);
      } catch (thrown) {
        fail(thrown);
      }
      if (this.#verdict) wake();
    });
  }
}

export interface DeferredAction {
  /** The line that deferred it, at which its failure is reported. */
  readonly line: number;
  readonly action: () => unknown;
}

/** The work for a script's end. */
export class Deferred {
  /** The script is over, deferred work and all. */
  hasEnded = false;
  readonly #actions: DeferredAction[] = [];

  add(action: DeferredAction): void {
    this.#actions.push(action);
  }

  /** Last first, and with what the actions themselves defer. */
  *takeAll(): Generator<DeferredAction> {
    for (let next = this.#actions.pop(); next; next = this.#actions.pop()) yield next;
  }
}
