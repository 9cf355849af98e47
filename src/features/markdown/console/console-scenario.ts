import type { Outline, Scenario } from '../../../core/scenario';
import type { Script } from '../../../core/script';
import { PageHooks } from '../hooks';
import type { Hook } from '../page/front-matter';
import type { Heading } from '../page/parse-page';
import type { Sandbox } from '../page/sandbox';
import { Shell } from '../shell/shell';
import { badPatterns, type ConsoleFence } from './console-fence';
import { FencePlayer, HOOK_FUNCTION, timeFor } from './fence-player';

/** All the `console` fences of a page, as one test in one shell. */
export class ConsoleScenario implements Scenario {
  readonly text: Buffer;
  readonly timeout: number | undefined;
  readonly #hookFunctions = new Map<string, Hook>();
  #player: FencePlayer | undefined;

  constructor(
    private readonly sandbox: Sandbox,
    private readonly consoles: readonly ConsoleFence[],
  ) {
    this.text = sandbox.page.text;
    for (const { line, text } of consoles.flatMap(({ commands }) => commands)) {
      const name = HOOK_FUNCTION.exec(text)?.[1];
      // Each call defines the function anew, since its fence may not have run yet.
      if (name) this.#hookFunctions.set(name, { line, command: `${text}\n${name}` });
    }
    const { timeout } = sandbox.matter;
    this.timeout = timeout === undefined ? undefined : timeFor(consoles, timeout);
  }

  outline(): Outline {
    const { contents, file } = this.sandbox;
    return {
      findings: [...contents.warnings, ...badPatterns(this.consoles, file.dialect.syntax)],
    };
  }

  unpack(script: Script): void {
    this.sandbox.announce(script, this.sandbox.contents.warnings);
    this.sandbox.fill(script);
  }

  async play(script: Script): Promise<void> {
    const { matter } = this.sandbox;
    const shell = new Shell(script);
    const hooks = new PageHooks(script, shell, matter.timeout);
    const call = async (name: string): Promise<boolean> => {
      const hook = this.#hookFunctions.get(name);
      return !hook || hooks.run(name, hook);
    };
    if (!(await hooks.begin(matter))) return;
    const afterAll = this.#hookFunctions.get('afterAll');
    if (afterAll) hooks.defer('afterAll', afterAll);
    if (!(await call('beforeAll'))) return;
    const session = { cwd: script.workDir, timeout: matter.timeout, captured: new Map() };
    this.#player = new FencePlayer(script, this.sandbox, { ...session, shell, hooks, call });
    let heading: Heading | undefined;
    for (const parsed of this.consoles) {
      if (!script.steps.proceeds) break;
      const { fence } = parsed;
      if (fence.heading !== heading) script.transcript.beginPhase(`# ${fence.heading?.text}`);
      heading = fence.heading;
      await this.#player.play(parsed);
    }
  }

  pendingUpdate(): (() => void) | undefined {
    return this.#player?.pendingUpdate();
  }
}
