import type { Script } from '../../../core/script';
import { EMPTY } from '../../../util/bytes';
import { shellQuote } from '../../../util/shell-quote';
import type { PageHooks } from '../hooks';
import type { Sandbox } from '../page/sandbox';
import { withoutNotices } from '../shell/notices';
import { type CommandRunner, logCommand, type PageShell, type ShellResult } from '../shell/runner';
import { checkCommand } from './check-command';
import type { CommandRun, ConsoleFence, PageCommand } from './console-fence';
import { FenceUpdate } from './fence-update';
import { type Captured, OutputChecker } from './output-checker';

/** mdspec calls shell functions of these names by itself, wherever the page defines them. */
export const HOOK_FUNCTION = /^(beforeAll|afterAll|beforeEach|afterEach)\(\)/;
/** For the files and the `setup` hook, when the page's own timeout is for each command. */
const SET_UP_MS = 120_000;

/** The limit for a whole test, of which each command may take `timeout`. */
export const timeFor = (consoles: readonly ConsoleFence[], timeout: number): number =>
  consoles.reduce(
    (sum, { options, commands }) => sum + commands.length * (options.timeout ?? timeout),
    SET_UP_MS + timeout,
  );

export interface PageSession {
  readonly shell: PageShell;
  readonly hooks: PageHooks;
  /** Where the page's commands started. */
  readonly cwd: string;
  readonly timeout: number | undefined;
  readonly captured: Captured;
  /** Calls the page's hook function of this name, if it has one. Tells whether to go on. */
  call(name: string): Promise<boolean>;
}

/** Runs fences of commands, and collects the changes that an update makes to them. */
export class FencePlayer {
  readonly #checker: OutputChecker;
  readonly #updates: FenceUpdate[] = [];

  constructor(
    private readonly script: Script,
    private readonly sandbox: Sandbox,
    private readonly session: PageSession,
  ) {
    this.#checker = new OutputChecker(script, sandbox, session);
  }

  async play(parsed: ConsoleFence): Promise<void> {
    const { script, session } = this;
    const { fence, options } = parsed;
    if (!(await this.#applyOptions(parsed)) || !(await session.call('beforeEach'))) return;
    if (options.cmd === undefined) await this.#playOn(session.shell, parsed);
    else {
      const { Repl } = require('../repl/repl') as typeof import('../repl/repl');
      const repl = new Repl(script, session.shell, parsed);
      if (await script.steps.run(fence.line, () => repl.open())) await this.#playOn(repl, parsed);
      await repl.close();
    }
    if (!script.steps.halted) await session.call('afterEach');
  }

  pendingUpdate(): (() => void) | undefined {
    const { settings, findings } = this.script;
    const changed = this.#updates.filter(({ edits }) => !edits.isEmpty);
    if (changed.length === 0 || (findings.failed && !settings.updateScripts)) return undefined;
    for (const { edits } of changed) edits.requireNoSecret(this.script.secrets);
    const bodies = new Map(changed.map((one) => [one.parsed.fence, one.body()]));
    return () => this.sandbox.file.update(bodies);
  }

  async #playOn(runner: CommandRunner, parsed: ConsoleFence): Promise<void> {
    const { script, sandbox, session } = this;
    const { commands, options } = parsed;
    const { dialect } = sandbox.file;
    const checker = this.#checker;
    const update = new FenceUpdate(script.hooks, parsed, checker, dialect);
    this.#updates.push(update);
    const fenceRun = { script, sandbox, checker, update, cwd: session.cwd };
    const timeout = options.timeout ?? session.timeout;
    const joins = dialect.tool?.joinsOutputs;
    const runs: CommandRun[] = [];
    for (const command of commands) {
      if (!script.steps.proceeds) return;
      await script.steps.run(command.line, async () => {
        const run = { command, result: await this.#run(runner, command, timeout) };
        if (joins) runs.push(run);
        else await checkCommand(fenceRun, [run]);
      });
    }
    const line = runs[0]?.command.line ?? 0;
    if (runs.length === commands.length)
      await script.steps.run(line, () => checkCommand(fenceRun, runs));
  }

  async #run(
    runner: CommandRunner,
    command: PageCommand,
    timeout: number | undefined,
  ): Promise<ShellResult> {
    const isOtherTool = this.sandbox.file.dialect.tool !== undefined;
    const text = isOtherTool ? command.text : this.#checker.withCaptures(command.text);
    logCommand(this.script, text);
    const mergesStreams = command.stderr === undefined;
    const ran = await runner.run(text, { mergesStreams, timeout });
    // With merged streams, a process that an earlier command left running may still write to stderr.
    const result =
      mergesStreams && ran.stderr.length > 0
        ? { ...ran, stdout: Buffer.concat([ran.stdout, ran.stderr]), stderr: EMPTY }
        : ran;
    if (isOtherTool || runner !== this.session.shell) return result;
    const stream = mergesStreams ? 'stdout' : 'stderr';
    const plain = withoutNotices(result[stream], text, result.status);
    // Keep the notice if the page expects it.
    const keeps =
      plain === result[stream] ||
      (await this.#checker.fits(stream, command[stream] ?? [], result[stream]));
    return keeps ? result : { ...result, [stream]: plain };
  }

  async #applyOptions({ fence, options }: ConsoleFence): Promise<boolean> {
    const { shell, hooks } = this.session;
    const { reset, cwd, env = [] } = options;
    if (reset) {
      this.session.captured.clear();
      if (!(await this.script.steps.run(fence.line, () => shell.reset()))) return false;
    }
    const command = [
      ...(cwd === undefined ? [] : [`cd -- ${shellQuote(cwd)}`]),
      ...env.map(([name, value]) => `export ${name}=${shellQuote(value)}`),
    ].join(' && ');
    return command === '' || hooks.require('fence options', { line: fence.line, command });
  }
}
