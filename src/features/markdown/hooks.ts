import { Mismatch } from '../../core/errors';
import type { Script } from '../../core/script';
import { allMessages } from '../diagnoses/rule';
import { failedHook } from './diagnoses/other-tool';
import type { FrontMatter, Hook } from './page/front-matter';
import { type CommandRunner, logCommand, showOutput } from './shell/runner';

/** Runs the commands around a page's tests, of which only the status matters. */
export class PageHooks {
  constructor(
    private readonly script: Script,
    private readonly shell: CommandRunner,
    private readonly timeout: number | undefined,
    /** If given, a hook that fails leaves a hint here, and the test goes on. */
    private readonly hints?: Set<string>,
  ) {}

  /** Defers `after` and runs `before`. Tells whether the test should go on. */
  async begin({
    before = [],
    after = [],
  }: Partial<Pick<FrontMatter, 'before' | 'after'>>): Promise<boolean> {
    for (const hook of after.toReversed()) this.defer('after', hook);
    for (const hook of before) if (!(await this.run('before', hook))) return false;
    return true;
  }

  run(name: string, hook: Hook): Promise<boolean> {
    return this.script.steps.run(hook.line, () => this.call(name, hook.command));
  }

  /** For a command that must succeed in every dialect. */
  require(name: string, hook: Hook): Promise<boolean> {
    return new PageHooks(this.script, this.shell, this.timeout).run(name, hook);
  }

  defer(name: string, hook: Hook): void {
    this.script.deferred.add({ line: hook.line, action: () => this.call(name, hook.command) });
  }

  async call(name: string, command: string): Promise<void> {
    logCommand(this.script, command);
    const result = await this.shell.run(command, { mergesStreams: true, timeout: this.timeout });
    showOutput(this.script, result);
    const { status } = result;
    if (status !== 0 && !this.hints) throw new Mismatch(`${name}: exit status ${status}`);
    for (const hint of allMessages([failedHook], { name, status })) this.hints?.add(hint);
  }
}
