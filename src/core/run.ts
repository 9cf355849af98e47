import { EMPTY } from '../util/bytes';
import { now } from '../util/clock';
import { formatDuration } from '../util/duration';
import { errorMessage } from '../util/errors';
import { removeTreeInBackground } from '../util/remove-tree';
import type { Failure } from './api';
import { Fatal, Halt } from './errors';
import { describeOutcome } from './outcome';
import { playWithin } from './play';
import type { Scenario } from './scenario';
import { Script, type Settings } from './script';
import { setUp } from './set-up';
import { deadlineHalt, timeoutHalt } from './steps/time-limit';
import type { Outcome, TestCase } from './test-case';
import type { Workspace } from './workspace';

/** The least time for a deferred action, and the most once the run has been interrupted. */
const CLEAN_UP_MS = 5000;

/** One attempt at one test, from an empty work directory to its removal. */
export class ScriptRun {
  readonly script: Script;
  readonly #scenario: Scenario;
  readonly #timeout: number;
  #cleaningUp = false;
  #hasOutcome = false;

  constructor(
    private readonly test: TestCase,
    private readonly settings: Settings,
    workspace: Workspace,
    /** Hears of a failure that comes too late for the outcome, with its secrets hidden. */
    private readonly onLateFailure: (failure: Failure) => void,
  ) {
    this.#scenario = scenarioOf(test);
    this.#timeout = this.#scenario.timeout ?? settings.timeout;
    const workDir = this.#scenario.workDir ?? workspace.makeWorkDir(test.name, settings.isNested);
    this.script = new Script(
      test.name,
      test.file,
      workDir,
      settings,
      workspace,
      (line, thrown) => this.#failLate(line, thrown),
      (lines) => playWithin(this.script, lines),
    );
  }

  /**
   * Never rejects: whatever goes wrong is a failure in the outcome.
   * `onPassed` is called as soon as all that is left is to remove the work directory.
   */
  async run(onPassed?: () => void): Promise<Outcome> {
    const { script, test, settings } = this;
    const { steps, findings, hooks } = script;
    const startedAt = now();
    const isReady = (await steps.run(0, () => this.#setUp())) && !steps.skipped;
    if (isReady) await this.#play();
    const updated = isReady && this.#update();
    // Not every failure is a step's.
    if (findings.failed) await hooks.emitAndWait('failed');
    await this.#cleanUp();
    const isFinal = !findings.hasUpdate && !script.isSuperseded();
    if (!findings.failed && findings.warnings.length === 0 && isFinal) onPassed?.();
    if (settings.strict) findings.enforceWarnings();
    await this.#removeWorkDir();
    findings.notice(0, ...(test.notices ?? []));
    hooks.emit('ended');
    this.#hasOutcome = true;
    const durationMs = now() - startedAt;
    return describeOutcome(test, script, { text: this.#scenario.text, updated, durationMs });
  }

  /** Fails the running line, and hurries what is deferred. */
  interrupt(message: string): void {
    const { steps } = this.script;
    steps.interrupted = true;
    if (this.#cleaningUp) steps.limit.shorten(CLEAN_UP_MS, () => deferredHalt(CLEAN_UP_MS));
    else steps.limit.halt(new Halt(message, 'interrupt'));
  }

  #setUp(): unknown {
    const { script, test, settings } = this;
    const { limit } = script.steps;
    script.findings.warn(0, ...(test.warnings ?? []));
    limit.shorten(this.#timeout, () => timeoutHalt(this.#timeout));
    limit.shorten(settings.deadline.stopAt - now(), deadlineHalt);
    limit.check();
    return (this.#scenario.setUp ?? setUp)(script, this.#scenario);
  }

  async #play(): Promise<void> {
    const { transcript, findings, steps, jobs } = this.script;
    try {
      await this.#scenario.play(this.script);
    } catch (error) {
      findings.fail(steps.line.number, error);
    }
    steps.limit.lift();
    if (steps.cutShort) return;
    await jobs.endAll({ show: true });
    if (this.settings.strict) findings.enforceWarnings();
    transcript.fold();
    if (findings.failed) return;
    transcript.stampTime();
    if (!steps.stopped) transcript.pass();
  }

  /** Tells whether the test's file was changed. */
  #update(): boolean {
    const { script } = this;
    try {
      const save = this.#scenario.pendingUpdate?.(script);
      script.findings.hasUpdate = save !== undefined;
      if (!save || script.isSuperseded()) return false;
      script.hooks.emit('updating');
      save();
      script.transcript.line(`${script.file} updated`);
      return true;
    } catch (error) {
      script.findings.fail(0, `cannot update script: ${errorMessage(error)}`);
      return false;
    }
  }

  async #cleanUp(): Promise<void> {
    const { script, settings } = this;
    const { findings, steps, deferred, transcript } = script;
    this.#cleaningUp = true;
    for (const next of deferred.takeAll()) {
      // What was deferred at line 0, as by `setup`, is not the script's.
      if (settings.skipDefer && next.line > 0 && !script.isSuperseded()) {
        transcript.line(`[skipped what line ${next.line} deferred]`);
        continue;
      }
      const allowed = Math.min(this.#timeout, settings.deadline.stopAt - now());
      const bound = steps.interrupted ? CLEAN_UP_MS : Math.max(allowed, CLEAN_UP_MS);
      steps.renewLimit().shorten(bound, () => deferredHalt(bound));
      await steps.run(next.line, next.action);
    }
    await script.jobs.endAll({ show: settings.verbose || findings.failed });
    steps.failIfDecided();
    deferred.hasEnded = true;
    steps.limit.halt(ENDED);
    await script.processes.end();
    await script.hooks.emitAndWait('cleanedUp');
    transcript.stampTime();
  }

  async #removeWorkDir(): Promise<void> {
    const { script, settings } = this;
    if (this.#scenario.workDir || (settings.testWork && !script.isSuperseded())) return;
    try {
      await removeTreeInBackground(script.workDir);
    } catch (error) {
      script.findings.warn(0, `cannot remove the work directory: ${errorMessage(error)}`);
      if (settings.strict) script.findings.enforceWarnings();
    }
  }

  #failLate(line: number, thrown: unknown): void {
    const { findings, secrets, workDir, isSuperseded } = this.script;
    // Such as a command that outlived its timeout, and only now notices.
    const isEcho = findings.failed && (thrown instanceof Fatal || thrown instanceof Halt);
    if (isEcho || isSuperseded()) return;
    const message = `after the script had ended: ${errorMessage(thrown)}`;
    if (!this.#hasOutcome) findings.fail(line, message);
    else this.onLateFailure({ line, message: secrets.hide(message.replaceAll(workDir, '$WORK')) });
  }
}

/** A test that cannot be read fails as it is set up. */
function scenarioOf(test: TestCase): Scenario {
  try {
    return test.open();
  } catch (error) {
    const fail = (): never => {
      throw error;
    };
    return { text: EMPTY, outline: fail, setUp: fail, unpack: fail, play: fail };
  }
}

const ENDED = new Halt('the script has ended', 'interrupt');

function deferredHalt(bound: number): Halt {
  return new Halt(`deferred work timed out after ${formatDuration(bound)}`, 'timeout');
}
