import fs from 'node:fs';
import path from 'node:path';
import type { Child } from '../../../core/process/child';
import type { Connections } from '../../../core/process/script-processes';
import type { Script } from '../../../core/script';
import { EMPTY } from '../../../util/bytes';
import { clearTimeout, LONGEST_TIMER_MS, settlesWithin, unlessAborted } from '../../../util/clock';
import { tryStat } from '../../../util/files';
import { shellQuote } from '../../../util/shell-quote';
import { isShellName, shellStatus } from './driver';
import { shellFor } from './find-shell';
import {
  limitCommand,
  type PageShell,
  type RunOptions,
  type ShellResult,
  STOP_GRACE_MS,
  showOutput,
} from './runner';
import { noteValues, saveValues, type Watched } from './secret-values';

export interface FreshShellOptions {
  readonly program: 'bash' | '/bin/sh';
  /** The next shell gets the directory, the exported variables and the functions. */
  readonly keepsState: boolean;
  /** What a command gives when its time is up. Without it, that fails the test. */
  timedOut?(milliseconds: number): ShellResult;
}

/** A new shell for each command. Its processes belong to `host`, and so outlive the test. */
export class FreshShell implements PageShell {
  readonly #stateFile: string;
  readonly #watched: Watched;

  constructor(
    private readonly kind: FreshShellOptions,
    private readonly script: Script,
    private readonly host: Script,
  ) {
    this.#stateFile = path.join(host.workDir, '.shell-state');
    this.#watched = {
      names: script.settings.redact.filter(isShellName),
      file: path.join(host.workDir, '.shell-values'),
    };
    script.secrets.learnFrom(host.secrets);
    script.hooks.emit('usesShell', (command) => this.start(command, { isUnlogged: true }));
  }

  async run(command: string, { mergesStreams, timeout }: RunOptions): Promise<ShellResult> {
    const { script, kind } = this;
    const { signal } = script.steps;
    const onExit =
      this.#watched.names.length > 0 ? `trap ${shellQuote(this.#saveValues)} EXIT; ` : '';
    const text = (mergesStreams ? 'exec 2>&1; ' : '') + onExit + command + this.#saveState;
    const child = await this.start(text, {});
    const output = () => ({ stdout: child.stdout.bytes(), stderr: child.stderr.bytes() });
    for (const stream of ['stdout', 'stderr'] as const) {
      child[stream].attach(script.hooks.tap({ stream }));
    }
    const stop = (): Promise<unknown> => child.stop('SIGTERM', STOP_GRACE_MS);
    // Done in the listener, since a timeout is logged without waiting for this function to end.
    const abandon = (): void => {
      showOutput(script, output());
      const stopping = stop();
      script.deferred.add({ line: 0, action: () => stopping });
    };
    signal.addEventListener('abort', abandon);
    const timer = kind.timedOut ? undefined : limitCommand(script.steps, timeout);
    try {
      const finished = unlessAborted(child.finish(), signal);
      const patience = Math.min(timeout ?? Number.POSITIVE_INFINITY, LONGEST_TIMER_MS);
      if (kind.timedOut && !(await settlesWithin(finished, patience))) {
        await stop();
        return kind.timedOut(patience);
      }
      const exit = await finished;
      script.processes.checkOutput(child, 'the command');
      return { ...output(), status: shellStatus(exit) };
    } finally {
      for (const { secrets } of [script, this.host]) noteValues(this.#watched, secrets);
      clearTimeout(timer);
      signal.removeEventListener('abort', abandon);
    }
  }

  start(command: string, connections: Connections): Promise<Child> {
    const { program, keepsState } = this.kind;
    const isThere = program === '/bin/sh' && process.platform !== 'win32';
    const file = isThere ? program : shellFor(this.host).path;
    // Bash's messages count lines, and mdspec's command is on the fifth.
    const restore = keepsState ? `. ${shellQuote(this.#stateFile)} 2>/dev/null\n\n\n\n` : '';
    const args = ['-c', restore + command, program];
    return this.host.processes.start(file, args, { stdin: EMPTY, ...connections });
  }

  async reset(): Promise<void> {
    fs.rmSync(this.#stateFile, { force: true });
  }

  /** Whether an earlier command has left a function of this name. */
  defines(name: string): boolean {
    return !!tryStat(this.#stateFile) && fs.readFileSync(this.#stateFile).includes(`\n${name} ()`);
  }

  get #saveValues(): string {
    return `{ ${saveValues(this.#watched, 'command')}; } 2>/dev/null`;
  }

  get #saveState(): string {
    if (!this.kind.keepsState) return '';
    const dump = `export -p; declare -f; printf 'cd %q\\n' "$PWD"`;
    return `\n{ __ts_status=$?; ${this.#saveValues}; { ${dump}; } >|${shellQuote(this.#stateFile)}; exit $__ts_status; } 2>/dev/null`;
  }
}
