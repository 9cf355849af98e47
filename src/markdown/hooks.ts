import { Mismatch } from '../engine/errors';
import type { Script } from '../engine/script';
import type { FrontMatter, Hook } from './page/front-matter';
import { type Shell, showOutput } from './shell/shell';

export function logCommand({ transcript, secrets }: Script, command: string): void {
  for (const [index, line] of command.trimEnd().split('\n').entries()) {
    transcript.line(`${index === 0 ? '$' : '>'} ${secrets.hideInSource(line)}`, 'command');
  }
}

/** Runs the commands around a page's tests, of which only the status matters. */
export class Hooks {
  constructor(
    private readonly script: Script,
    private readonly shell: Shell,
    private readonly matter: FrontMatter,
  ) {}

  /** Defers `after` and runs `before`. Tells whether the test should go on. */
  async begin(): Promise<boolean> {
    const { before, after } = this.matter;
    for (const hook of after.toReversed()) this.defer('after', hook);
    for (const hook of before) if (!(await this.run('before', hook))) return false;
    return true;
  }

  run(name: string, hook: Hook): Promise<boolean> {
    return this.script.steps.run(hook.line, () => this.#call(name, hook));
  }

  defer(name: string, hook: Hook): void {
    this.script.deferred.add({ line: hook.line, action: () => this.#call(name, hook) });
  }

  async #call(name: string, { command }: Hook): Promise<void> {
    logCommand(this.script, command);
    const { timeout } = this.matter;
    const result = await this.shell.run(command, { mergesStreams: true, timeout });
    showOutput(this.script, result);
    if (result.status !== 0) throw new Mismatch(`${name}: exit status ${result.status}`);
  }
}
