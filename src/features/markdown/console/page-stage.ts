import type { Finding, Outline, Scenario } from '../../../core/scenario';
import type { Script } from '../../../core/script';
import type { OtherTool } from '../dialects/dialect';
import { PageHooks } from '../hooks';
import type { Fence } from '../page/parse-page';
import type { Sandbox } from '../page/sandbox';
import { Faults, refused } from '../page-fault';
import { FreshShell } from '../shell/fresh-shell';
import { badPatterns, type ConsoleFence } from './console-fence';
import { FencePlayer, HOOK_FUNCTION, timeFor } from './fence-player';
import type { Captured } from './output-checker';

/** What the fences of another tool's page share, while each is a test: the sandbox and the hooks. */
export class PageStage implements Scenario {
  readonly text: Buffer;
  readonly #tool: OtherTool;
  readonly #timeout: number;
  readonly #warnings: readonly Finding[];
  readonly #captured: Captured = new Map();
  readonly #hints = new Set<string>();
  #host!: Script;
  #cwd = '';
  #hasBegun = false;

  constructor(private readonly sandbox: Sandbox) {
    this.text = sandbox.page.text;
    this.#tool = sandbox.file.dialect.tool as OtherTool;
    this.#timeout = sandbox.matter.timeout ?? this.#tool.timeout;
    this.#warnings = [...sandbox.contents.unclosed, ...sandbox.contents.warnings];
  }

  outline(): Outline {
    return { findings: [...this.sandbox.faults.all, ...this.#warnings] };
  }

  unpack(script: Script): void {
    this.#host = script;
    if (this.sandbox.faults.all.length === 0) this.#cwd = this.sandbox.fill(script);
  }

  async play(script: Script): Promise<void> {
    const [fault] = this.sandbox.faults.all;
    if (fault) return script.findings.fail(fault.line, fault);
    script.files.chdir(this.#cwd);
    const { shell, hooks } = this.#equip(script);
    await hooks.begin({ after: this.sandbox.matter.after });
    const afterAll = (): unknown =>
      this.#defines(shell, 'afterAll') && hooks.call('afterAll', 'afterAll');
    script.deferred.add({ line: 1, action: afterAll });
  }

  testOf(fence: Fence): Scenario {
    const { sandbox, text } = this;
    const faults = new Faults();
    const parsed = faults.attempt(() => this.#read(fence));
    if (!parsed) return refused({ text, faults: faults.all });
    const setsTimeout = (parsed.options.timeout ?? sandbox.matter.timeout) !== undefined;
    let player: FencePlayer | undefined;
    return {
      text,
      timeout: setsTimeout ? timeFor([parsed], this.#timeout) : undefined,
      outline: () => ({
        findings: [
          ...this.outline().findings,
          ...badPatterns([parsed], sandbox.file.dialect.syntax),
        ],
      }),
      unpack: (script) => sandbox.announce(script, this.#hasBegun ? [] : this.#warnings),
      play: async (script) => {
        const { shell, hooks } = this.#equip(script);
        const call = async (name: string): Promise<boolean> =>
          !this.#defines(shell, name) || hooks.run(name, { line: fence.line, command: name });
        if (!this.#hasBegun) {
          this.#hasBegun = true;
          if (!(await this.#begin(hooks)) || !(await call('beforeAll'))) return;
        }
        const session = { cwd: this.#cwd, timeout: this.#timeout, captured: this.#captured };
        player = new FencePlayer(script, sandbox, { ...session, shell, hooks, call });
        await player.play(parsed);
        if (!script.findings.failed) return;
        for (const hint of this.#hints) script.findings.hints.add(hint);
      },
      pendingUpdate: () => player?.pendingUpdate(),
    };
  }

  #read(fence: Fence): ConsoleFence {
    return this.sandbox.file.dialect.readConsole(fence, this.sandbox.matter);
  }

  #equip(script: Script): { shell: FreshShell; hooks: PageHooks } {
    const shell = new FreshShell(this.#tool.shell, script, this.#host);
    return { shell, hooks: new PageHooks(script, shell, this.#timeout, this.#hints) };
  }

  #defines(shell: FreshShell, name: string): boolean {
    return !!this.#tool.callsFunctions && shell.defines(name);
  }

  /** A fence that defines a hook runs once ahead of all others, and again in its turn. */
  async #begin(hooks: PageHooks): Promise<boolean> {
    const { contents, matter } = this.sandbox;
    const ahead = (this.#tool.callsFunctions ? contents.consoles : [])
      .flatMap((fence) => new Faults().attempt(() => this.#read(fence)) ?? [])
      .filter(({ commands }) => commands.some(({ text }) => HOOK_FUNCTION.test(text)))
      .flatMap(({ commands }) => commands.map(({ line, text }) => ({ line, command: text })));
    return hooks.begin({ before: [...matter.before, ...ahead] });
  }
}
