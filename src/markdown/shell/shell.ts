import fs from 'node:fs';
import path from 'node:path';
import { Fault, Halt } from '../../engine/errors';
import type { Script } from '../../engine/script';
import { clearTimeout, LONGEST_TIMER_MS, setTimeout, unlessAborted } from '../../system/clock';
import { osCall } from '../../system/os-error';
import { removeTree } from '../../system/remove-tree';
import { endsLine } from '../../text/bytes';
import { formatDuration } from '../../text/duration';
import { Connection, type Streams } from './connection';
import { isShellName, type Report, shellQuote } from './driver';
import { findShell, type ShellProgram } from './find-shell';
import { localNpx } from './local-npx';

export interface Result extends Streams {
  readonly status: number;
}

export interface RunOptions {
  /** Stderr goes to stdout, in the order in which the two are written. */
  readonly mergesStreams: boolean;
  /** Milliseconds for this command, within the script's own limit. */
  readonly timeout?: number;
}

const FRESH: Report = { status: 0, shell: 'idle' };

export function showOutput({ transcript }: Script, streams: Streams): void {
  for (const name of ['stdout', 'stderr'] as const) {
    transcript.stream(name, streams[name], endsLine(streams[name]) ? '' : '\n');
  }
}

/**
 * A script's shell, started on first use and ended with the script. When a command ends it,
 * the next gets a new one with the directory, variables and functions from before that command.
 */
export class Shell {
  #connection: Connection | undefined;
  #stateFile: string | undefined;
  #last = FRESH;
  #stopping: Promise<void> | undefined;
  #dir: string | undefined;

  constructor(private readonly script: Script) {
    script.deferred.add({ line: 0, action: () => this.#close() });
  }

  /** If the command is cut short, the log gets its output so far. */
  async run(command: string, options: RunOptions): Promise<Result> {
    const { script } = this;
    const { signal } = script.steps;
    // At once, since a halt is logged without waiting for the step.
    const abandon = (): void => this.#abandon();
    signal.addEventListener('abort', abandon);
    let timer: NodeJS.Timeout | undefined;
    try {
      for (let mayRetry = true; ; mayRetry = false) {
        const connection = this.#connection ?? (await this.#connect(signal));
        timer ??= limitCommand(script, options.timeout);
        connection.send(this.#inContext(command), options.mergesStreams);
        const report = await unlessAborted(connection.nextReport(), signal);
        if (report.shell === 'gone') this.#connection = undefined;
        if (connection.tookCommand) {
          this.#last = report;
          return { ...connection.takeOutput(), status: report.status };
        }
        if (!mayRetry) throw new Fault('the shell ended before it could run the command');
      }
    } catch (error) {
      if (!signal.aborted) abandon();
      throw error;
    } finally {
      clearTimeout(timer);
      signal.removeEventListener('abort', abandon);
    }
  }

  /** Lets the shell exit, and starts the next command from nothing. */
  async reset(): Promise<void> {
    // For the sake of its EXIT trap.
    if (this.#connection) await this.run('exit', { mergesStreams: true });
    this.#connection = undefined;
    this.#stateFile = undefined;
    this.#last = FRESH;
  }

  /** Gives back `set -x` and `$?`, which the driver's own commands disturb, and sees to `npx`. */
  #inContext(command: string): string {
    const { status, shell } = this.#last;
    const context = [
      localNpx(this.script, command),
      shell === 'tracing' ? 'set -x;' : '',
      status !== 0 && command.includes('$?') ? `(exit ${status}) && :;` : '',
    ].join('');
    return context ? `{ ${context} } 2>/dev/null; ${command}` : command;
  }

  async #connect(signal: AbortSignal): Promise<Connection> {
    const { script } = this;
    await this.#stopping;
    if (signal.aborted) throw signal.reason;
    // Beside the work directory, where neither `find .` nor `rm -rf` meets it.
    const prefix = path.join(path.dirname(script.workDir), '.shell-');
    this.#dir ??= osCall('mkdir', `${prefix}*`, () => fs.mkdtempSync(prefix));
    const shell = shellFor(script);
    const connection = await Connection.open(script, shell, this.#dir);
    const requireReady = async (): Promise<void> => {
      const report = await unlessAborted(connection.nextReport(), signal);
      const { stderr } = connection.takeOutput();
      if (report.shell !== 'gone') return;
      throw new Fault(`${shell.path} ended at its start with status ${report.status}\n${stderr}`);
    };
    await requireReady();
    if (this.#stateFile !== undefined) {
      const inherited = Object.keys(script.ts.environ()).filter(isShellName).join(' ');
      const restore = `{ unset ${inherited}; . ${shellQuote(this.#stateFile)}; } >/dev/null 2>&1`;
      connection.send(restore, true);
      await requireReady();
    }
    this.#connection = connection;
    this.#stateFile = connection.stateFile;
    return connection;
  }

  #abandon(): void {
    const connection = this.#connection;
    if (!connection) return;
    this.#connection = undefined;
    showOutput(this.script, connection.takeOutput());
    this.#stopping = connection.stop();
  }

  async #close(): Promise<void> {
    try {
      await this.reset();
      await this.#stopping;
    } finally {
      if (this.#dir !== undefined) removeTree(this.#dir);
    }
  }
}

function shellFor(script: Script): ShellProgram {
  return findShell({
    searchPaths: [script.ts.getenv('PATH'), process.env.PATH ?? ''],
    platform: process.platform,
    programFiles: process.env.ProgramFiles,
    isProgram: (file) => path.isAbsolute(file) && script.processes.find(file) !== undefined,
  });
}

function limitCommand(script: Script, timeout: number | undefined): NodeJS.Timeout | undefined {
  if (timeout === undefined) return undefined;
  const { limit } = script.steps;
  const message = `command timed out after ${formatDuration(timeout)}`;
  const hint = 'the page sets that limit, with "timeout" in its front matter or on the fence';
  const halt = (): void => limit.halt(new Halt(message, 'timeout', hint));
  return setTimeout(halt, Math.min(timeout, LONGEST_TIMER_MS));
}
