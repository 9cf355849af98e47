import type { Script } from '../../../core/script';
import { EMPTY } from '../../../util/bytes';
import { shellQuote } from '../../../util/shell-quote';
import { type Hooks, logCommand } from '../hooks';
import type { Sandbox } from '../page/sandbox';
import { withoutNotices } from '../shell/notices';
import type { PageShell, Result, Runner } from '../shell/runner';
import { requireNoSecret } from '../verdict';
import type { Run } from './joined';
import { Recording } from './record';
import { type Captured, Referee, type RefereeParts } from './referee';
import { settle } from './settle';
import type { Command, Transcript } from './transcript';

/** mdspec calls shell functions of these names by itself, wherever the page defines them. */
export const HOOK_FUNCTION = /^(beforeAll|afterAll|beforeEach|afterEach)\(\)/;
/** For the files and the `setup` hook, when the page's own timeout is for each command. */
const SET_UP_MS = 120_000;

/** The limit for a whole test, of which each command may take `timeout`. */
export const timeFor = (transcripts: readonly Transcript[], timeout: number): number =>
  transcripts.reduce(
    (sum, { options, commands }) => sum + commands.length * (options.timeout ?? timeout),
    SET_UP_MS + timeout,
  );

export interface Setting {
  readonly shell: PageShell;
  readonly hooks: Hooks;
  /** Where the page's commands started. */
  readonly cwd: string;
  readonly timeout: number | undefined;
  readonly captured: Captured;
  /** Calls the page's hook function of this name, if it has one. Tells whether to go on. */
  call(name: string): Promise<boolean>;
}

type Parts = RefereeParts & Pick<Script, 'observer' | 'deferred' | 'processes' | 'workDir'>;

/** Runs fences of commands, and collects the changes that an update makes to them. */
export class FencePlayer {
  readonly #referee: Referee;
  readonly #recordings: Recording[] = [];

  constructor(
    private readonly script: Parts,
    private readonly sandbox: Sandbox,
    private readonly setting: Setting,
  ) {
    this.#referee = new Referee(script, sandbox, setting);
  }

  async play(transcript: Transcript): Promise<void> {
    const { script, setting } = this;
    const { fence, options } = transcript;
    if (!(await this.#applyOptions(transcript)) || !(await setting.call('beforeEach'))) return;
    if (options.cmd === undefined) await this.#playOn(setting.shell, transcript);
    else {
      const { Repl } = require('../repl/repl') as typeof import('../repl/repl');
      const repl = new Repl(script, setting.shell, transcript);
      if (await script.steps.run(fence.line, () => repl.open()))
        await this.#playOn(repl, transcript);
      await repl.close();
    }
    if (!script.steps.halted) await setting.call('afterEach');
  }

  /** Tells whether the page changed. */
  save(): boolean {
    const { settings, findings } = this.script;
    const changed = this.#recordings.filter(({ edits }) => !edits.isEmpty);
    if (changed.length === 0 || (findings.failed && !settings.updateScripts)) return false;
    for (const { edits } of changed) requireNoSecret(this.script, edits);
    this.sandbox.file.update(new Map(changed.map((one) => [one.transcript.fence, one.body()])));
    return true;
  }

  async #playOn(runner: Runner, transcript: Transcript): Promise<void> {
    const { script, sandbox, setting } = this;
    const { commands, options } = transcript;
    const { dialect } = sandbox.file;
    const referee = this.#referee;
    const recording = new Recording(transcript, referee, dialect);
    this.#recordings.push(recording);
    const parts = { script, sandbox, referee, recording, cwd: setting.cwd };
    const timeout = options.timeout ?? setting.timeout;
    const joins = dialect.tool?.joinsOutputs;
    const runs: Run[] = [];
    for (const command of commands) {
      if (!script.steps.proceeds) return;
      await script.steps.run(command.line, async () => {
        const run = { command, result: await this.#run(runner, command, timeout) };
        if (joins) runs.push(run);
        else await settle(parts, [run]);
      });
    }
    const line = runs[0]?.command.line ?? 0;
    if (runs.length === commands.length) await script.steps.run(line, () => settle(parts, runs));
  }

  async #run(runner: Runner, command: Command, timeout: number | undefined): Promise<Result> {
    const isTools = this.sandbox.file.dialect.tool !== undefined;
    const text = isTools ? command.text : this.#referee.withCaptures(command.text);
    logCommand(this.script, text);
    const mergesStreams = command.stderr === undefined;
    const ran = await runner.run(text, { mergesStreams, timeout });
    // Even then stderr may hold something, from a process that an earlier command left running.
    const result =
      mergesStreams && ran.stderr.length > 0
        ? { ...ran, stdout: Buffer.concat([ran.stdout, ran.stderr]), stderr: EMPTY }
        : ran;
    if (isTools || runner !== this.setting.shell) return result;
    const stream = mergesStreams ? 'stdout' : 'stderr';
    const plain = withoutNotices(result[stream], text, result.status);
    // A page may spell the notice out.
    const keeps =
      plain === result[stream] ||
      (await this.#referee.fits(stream, command[stream] ?? [], result[stream]));
    return keeps ? result : { ...result, [stream]: plain };
  }

  async #applyOptions({ fence, options }: Transcript): Promise<boolean> {
    const { shell, hooks } = this.setting;
    const { reset, cwd, env = [] } = options;
    if (reset) {
      this.#referee.forgetCaptures();
      if (!(await this.script.steps.run(fence.line, () => shell.reset()))) return false;
    }
    const command = [
      ...(cwd === undefined ? [] : [`cd -- ${shellQuote(cwd)}`]),
      ...env.map(([name, value]) => `export ${name}=${shellQuote(value)}`),
    ].join(' && ');
    return command === '' || hooks.require('fence options', { line: fence.line, command });
  }
}
