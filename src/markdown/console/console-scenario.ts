import { Mismatch } from '../../engine/errors';
import type { Outline, Scenario } from '../../engine/lifecycle/scenario';
import type { Script } from '../../engine/script';
import { EMPTY } from '../../text/bytes';
import { Hooks, logCommand } from '../hooks';
import type { Hook } from '../page/front-matter';
import type { Fence, Heading } from '../page/parse-page';
import type { Sandbox } from '../page/sandbox';
import { shellQuote } from '../shell/driver';
import { type Result, Shell, showOutput } from '../shell/shell';
import { requireNoSecret, statusProblem } from '../verdict';
import { hintsFor, misplacedFile, whyNotRun } from './diagnose';
import { Judge } from './judge';
import { type Command, parseConsole, type Transcript } from './parse-console';
import { Recording } from './record';

/** mdspec calls shell functions of these names by itself, wherever the page defines them. */
const HOOK_FUNCTION = /^(beforeAll|afterAll|beforeEach|afterEach)\(\)/;
/** For the files and the `setup` hook, when the page's own timeout is for each command. */
const SET_UP_MS = 120_000;

interface Run {
  readonly script: Script;
  readonly shell: Shell;
  readonly hooks: Hooks;
  readonly judge: Judge;
}

/** All the `console` fences of a page, as one test in one shell. */
export class ConsoleScenario implements Scenario {
  readonly text: Buffer;
  readonly timeout: number | undefined;
  readonly #transcripts: readonly Transcript[];
  readonly #hookFunctions = new Map<string, Hook>();
  readonly #recordings: Recording[] = [];

  constructor(
    private readonly sandbox: Sandbox,
    fences: readonly Fence[],
  ) {
    this.text = sandbox.page.text;
    this.#transcripts = fences.map(parseConsole);
    for (const { line, text } of this.#transcripts.flatMap(({ commands }) => commands)) {
      const name = HOOK_FUNCTION.exec(text)?.[1];
      if (name) this.#hookFunctions.set(name, { line, command: text });
    }
    const { timeout } = sandbox.matter;
    const allowed = this.#transcripts.reduce(
      (sum, { options, commands }) => sum + commands.length * (options.timeout ?? timeout ?? 0),
      0,
    );
    this.timeout = timeout === undefined ? undefined : SET_UP_MS + timeout + allowed;
  }

  outline(): Outline {
    return { findings: this.sandbox.hidden };
  }

  unpack(script: Script): void {
    this.sandbox.fill(script);
  }

  async play(script: Script): Promise<void> {
    const shell = new Shell(script);
    const hooks = new Hooks(script, shell, this.sandbox.matter);
    const run: Run = { script, shell, hooks, judge: new Judge(script, this.sandbox) };
    if (!(await hooks.begin())) return;
    const afterAll = this.#callOf('afterAll');
    if (afterAll) hooks.defer('afterAll', afterAll);
    if (!(await this.#call(run, 'beforeAll'))) return;
    let heading: Heading | undefined;
    for (const transcript of this.#transcripts) {
      if (!script.steps.proceeds) break;
      const { fence } = transcript;
      if (fence.heading !== heading) script.transcript.beginPhase(`# ${fence.heading?.text}`);
      heading = fence.heading;
      await this.#playFence(run, transcript);
    }
  }

  save(script: Script): boolean {
    const changed = this.#recordings.filter(({ edits }) => !edits.isEmpty);
    if (changed.length === 0) return false;
    for (const { edits } of changed) requireNoSecret(script, edits);
    this.sandbox.file.update(new Map(changed.map((one) => [one.transcript.fence, one.body()])));
    return true;
  }

  async #playFence(run: Run, transcript: Transcript): Promise<void> {
    const { script, shell, judge } = run;
    const { options, commands } = transcript;
    if (!(await this.#applyOptions(run, transcript)) || !(await this.#call(run, 'beforeEach')))
      return;
    const recording = new Recording(transcript, script, judge, this.sandbox.file.flavour);
    this.#recordings.push(recording);
    const timeout = options.timeout ?? this.sandbox.matter.timeout;
    for (const command of commands) {
      if (!script.steps.proceeds) break;
      await script.steps.run(command.line, async () => {
        const text = judge.withCaptures(command.text);
        logCommand(script, text);
        const mergesStreams = command.stderr === undefined;
        const ran = await shell.run(text, { mergesStreams, timeout });
        // Even then stderr may hold something, from a process that an earlier command left running.
        const result = mergesStreams
          ? { ...ran, stdout: Buffer.concat([ran.stdout, ran.stderr]), stderr: EMPTY }
          : ran;
        const isMeant = command.status !== 0 && command.status === result.status;
        if (!script.settings.updateScripts || (whyNotRun(result) && !isMeant)) {
          return this.#check(run, transcript.fence, command, result);
        }
        showOutput(script, result);
        recording.record(command, result);
      });
    }
    if (!script.steps.halted) await this.#call(run, 'afterEach');
  }

  #check(run: Run, fence: Fence, command: Command, result: Result): void {
    const { script, judge } = run;
    const problems = compare(run, command, result);
    if (problems.length === 0) {
      showOutput(script, result);
      return;
    }
    const misplaced = result.status !== 0 && misplacedFile(script, this.sandbox.root, command);
    const hints = misplaced ? [misplaced] : hintsFor(command, fence, result, judge.vocabulary);
    for (const hint of hints) script.findings.hint(hint);
    throw new Mismatch(problems.join('; '));
  }

  async #applyOptions(run: Run, { fence, options }: Transcript): Promise<boolean> {
    const { reset, cwd, env = [] } = options;
    if (reset) {
      run.judge.forgetCaptures();
      if (!(await run.script.steps.run(fence.line, () => run.shell.reset()))) return false;
    }
    const command = [
      ...(cwd === undefined ? [] : [`cd -- ${shellQuote(cwd)}`]),
      ...env.map(([name, value]) => `export ${name}=${shellQuote(value)}`),
    ].join(' && ');
    return command === '' || run.hooks.run('fence options', { line: fence.line, command });
  }

  /** Each call defines the function anew, since the fence that does so may be yet to come. */
  #callOf(name: string): Hook | undefined {
    const definition = this.#hookFunctions.get(name);
    return definition && { line: definition.line, command: `${definition.command}\n${name}` };
  }

  async #call({ hooks }: Run, name: string): Promise<boolean> {
    const call = this.#callOf(name);
    return !call || hooks.run(name, call);
  }
}

function compare({ script, judge }: Run, command: Command, result: Result): string[] {
  const place = `${script.file}:${command.line}`;
  const wrongStatus = statusProblem(result.status, command.status);
  // The reason for it may lie in lines that the diff leaves to a wildcard.
  if (wrongStatus.length > 0) showOutput(script, result);
  const differing: string[] = [];
  const name = command.stderr ? 'stdout' : 'output';
  if (!judge.check(name, place, command.stdout, result.stdout)) differing.push(name);
  if (command.stderr && !judge.check('stderr', place, command.stderr, result.stderr)) {
    differing.push('stderr');
  }
  return [...wrongStatus, ...differing.map((stream) => `${stream} differs from the page`)];
}
