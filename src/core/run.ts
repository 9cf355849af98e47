import { now } from '../util/clock';
import { formatDuration } from '../util/duration';
import { errorMessage } from '../util/errors';
import { removeTreeInBackground } from '../util/remove-tree';
import type { Failure } from './api';
import { Fatal, Halt } from './errors';
import { describeOutcome, type Outcome } from './outcome';
import type { Scenario, TestCase } from './scenario';
import { Script } from './script';
import { setUp, setUpOnStage } from './set-up';
import type { Settings } from './settings';
import { deadlineHalt, timeoutHalt } from './steps/time-limit';
import type { Workspace } from './workspace';

/** The least time for a deferred action, and the most once the run has been interrupted. */
const CLEAN_UP_MS = 5000;

/** One attempt at one test, from an empty work directory to its removal. */
export class ScriptRun {
  readonly script: Script;
  #scenario: Scenario | undefined;
  #timeout: number;
  #cleaningUp = false;
  #interrupted = false;
  #hasOutcome = false;

  constructor(
    private readonly test: TestCase,
    private readonly settings: Settings,
    workspace: Workspace,
    /** Hears of a failure that comes too late for the outcome, with its secrets hidden. */
    private readonly onLateFailure: (failure: Failure) => void,
    /** The script of the test's stage, which is set up already. */
    private readonly stage?: Script,
  ) {
    const workDir = stage?.workDir ?? workspace.makeWorkDir(test.name);
    this.script = new Script(test.name, test.file, workDir, settings, workspace, (line, thrown) =>
      this.#failLate(line, thrown),
    );
    this.#timeout = settings.timeout;
  }

  /**
   * Never rejects: whatever goes wrong is a failure in the outcome.
   * `onPassed` is called as soon as all that is left is to remove the work directory.
   */
  async run(onPassed: () => void): Promise<Outcome> {
    const script = this.script;
    const startedAt = now();
    const ready = await script.steps.run(0, () => this.#setUp());
    const scenario = ready && !script.steps.skipped ? this.#scenario : undefined;
    if (scenario) await this.#play(scenario);
    const updated = scenario !== undefined && this.#save(scenario);
    // Not every failure is a step's.
    if (script.findings.failed) await script.hooks.emitAndWait('failed');
    await this.#cleanUp();
    if (!script.findings.failed && script.findings.warnings.length === 0) onPassed();
    if (!this.settings.testWork && !this.stage) await this.#removeWorkDir();
    if (this.settings.strict) script.findings.enforceWarnings();
    script.findings.warn(0, ...(this.test.notices ?? []));
    script.hooks.emit('ended');
    this.#hasOutcome = true;
    return describeOutcome(this.test, script, {
      text: this.#scenario?.text,
      updated,
      durationMs: now() - startedAt,
      interrupted: this.#interrupted,
    });
  }

  /** Fails the running line, and hurries what is deferred. */
  interrupt(message: string): void {
    this.#interrupted = true;
    const { limit } = this.script.steps;
    if (this.#cleaningUp) limit.shorten(CLEAN_UP_MS, () => deferredHalt(CLEAN_UP_MS));
    else limit.halt(new Halt(message, 'interrupt'));
  }

  #failLate(line: number, thrown: unknown): void {
    const { findings, secrets, workDir } = this.script;
    // Such as a command that outlived its timeout, and only now notices.
    if (findings.failed && (thrown instanceof Fatal || thrown instanceof Halt)) return;
    const message = `after the script had ended: ${errorMessage(thrown)}`;
    if (!this.#hasOutcome) findings.fail(line, message);
    else this.onLateFailure({ line, message: secrets.hide(message.replaceAll(workDir, '$WORK')) });
  }

  #setUp(): Promise<void> {
    const { limit } = this.script.steps;
    this.script.findings.warn(0, ...(this.test.warnings ?? []));
    this.#scenario = this.test.open();
    const timeout = this.#scenario.timeout ?? this.settings.timeout;
    this.#timeout = timeout;
    limit.shorten(timeout, () => timeoutHalt(timeout));
    limit.shorten(this.settings.deadline.stopAt - now(), deadlineHalt);
    limit.check();
    if (this.stage) return setUpOnStage(this.script, this.#scenario, this.stage);
    return setUp(this.script, this.#scenario);
  }

  async #play(scenario: Scenario): Promise<void> {
    const script = this.script;
    const { transcript, findings, steps } = script;
    // A stage may have all of the user's variables.
    if (this.settings.verbose && !this.stage) {
      for (const [name, value] of script.variables.entries()) transcript.line(`${name}=${value}`);
      transcript.line('');
      transcript.keepSoFar();
    }
    try {
      await scenario.play(script);
    } catch (error) {
      findings.fail(steps.line.number, error);
    }
    steps.limit.lift();
    if (steps.cutShort) return;
    await script.jobs.endAll({ show: true });
    if (this.settings.strict) findings.enforceWarnings();
    transcript.fold();
    if (findings.failed) return;
    transcript.stampTime();
    if (!steps.stopped) transcript.pass();
  }

  #save(scenario: Scenario): boolean {
    const script = this.script;
    if (!this.settings.updateScripts && !this.settings.expand) return false;
    try {
      const updated = scenario.save(script);
      if (updated) script.transcript.line(`${script.file} updated`);
      return updated;
    } catch (error) {
      script.findings.fail(0, `cannot update script: ${errorMessage(error)}`);
      return false;
    }
  }

  async #cleanUp(): Promise<void> {
    const script = this.script;
    const { findings, steps, deferred } = script;
    this.#cleaningUp = true;
    for (const next of deferred.takeAll()) {
      // What `setup` or the engine deferred, at line 0, is not the script's.
      if (this.settings.skipDefer && next.line > 0) {
        script.transcript.line(`[skipped what line ${next.line} deferred]`);
        continue;
      }
      const allowed = Math.min(this.#timeout, this.settings.deadline.stopAt - now());
      const bound = this.#interrupted ? CLEAN_UP_MS : Math.max(allowed, CLEAN_UP_MS);
      steps.renewLimit().shorten(bound, () => deferredHalt(bound));
      await steps.run(next.line, next.action);
    }
    await script.jobs.endAll({ show: this.settings.verbose || findings.failed });
    steps.failIfDecided();
    deferred.hasEnded = true;
    steps.limit.halt(ENDED);
    await script.processes.end();
    await script.hooks.emitAndWait('cleanedUp');
    script.transcript.stampTime();
  }

  async #removeWorkDir(): Promise<void> {
    try {
      await removeTreeInBackground(this.script.workDir);
    } catch (error) {
      this.script.findings.warn(0, `cannot remove the work directory: ${errorMessage(error)}`);
    }
  }
}

const ENDED = new Halt('the script has ended', 'interrupt');

function deferredHalt(bound: number): Halt {
  return new Halt(`deferred work timed out after ${formatDuration(bound)}`, 'timeout');
}
