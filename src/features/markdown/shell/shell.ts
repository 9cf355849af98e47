import fs from 'node:fs';
import path from 'node:path';
import { Fault } from '../../../core/errors';
import type { Child } from '../../../core/process/child';
import type { Connections } from '../../../core/process/script-processes';
import type { Script } from '../../../core/script';
import { clearTimeout, unlessAborted } from '../../../util/clock';
import { osCall } from '../../../util/os-error';
import { removeTree } from '../../../util/remove-tree';
import { shellQuote } from '../../../util/shell-quote';
import { Connection } from './connection';
import { isShellName, type ShellReport } from './driver';
import { shellFor } from './find-shell';
import { inContext, localNpx } from './prelude';
import {
  limitCommand,
  type PageShell,
  type RunOptions,
  type ShellResult,
  showOutput,
} from './runner';

const FRESH: ShellReport = { status: 0, shell: 'idle', pipeline: [] };

/**
 * A script's shell, started on first use and ended with the script. When a command ends it,
 * the next gets a new one with the directory, variables and functions from before that command.
 */
export class Shell implements PageShell {
  #connection: Connection | undefined;
  #stateFile: string | undefined;
  #last = FRESH;
  #stopping: Promise<void> | undefined;
  #dir: string | undefined;

  constructor(private readonly script: Script) {
    script.deferred.add({ line: 0, action: () => this.#close() });
    script.hooks.emit('usesShell', (command) => this.start(command, { isUnlogged: true }));
  }

  async run(command: string, options: RunOptions): Promise<ShellResult> {
    const { script } = this;
    const { signal } = script.steps;
    // Done in the listener, since a timeout is logged without waiting for this function to end.
    const abandon = (): void => this.#abandon();
    signal.addEventListener('abort', abandon);
    let timer: NodeJS.Timeout | undefined;
    try {
      for (let mayRetry = true; ; mayRetry = false) {
        const connection = this.#connection ?? (await this.#connect(signal));
        timer ??= limitCommand(script.steps, options.timeout);
        const text = inContext(command, this.#last, this.#npxFor(command));
        connection.send(text, options.mergesStreams);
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

  start(command: string, connections: Connections): Promise<Child> {
    const { path: file, kind } = shellFor(this.script);
    // The state may hold `set -e`, and variables that cannot be set.
    const text = `${this.#restore} || :; ${this.#npxFor(command)} ${command}`;
    return this.script.processes.start(file, ['-c', text, kind], connections);
  }

  async reset(): Promise<void> {
    // `exit` lets the shell run its EXIT trap.
    if (this.#connection) await this.run('exit', { mergesStreams: true });
    this.#connection = undefined;
    this.#stateFile = undefined;
    this.#last = FRESH;
  }

  #npxFor(command: string): string {
    return localNpx(command, (name) => this.script.processes.isUnderTest(name));
  }

  /** A command that brings a new shell to where the last one was. */
  get #restore(): string {
    if (this.#stateFile === undefined) return ':';
    const inherited = this.script.variables.entries().map(([name]) => name);
    const names = inherited.filter(isShellName).join(' ');
    return `{ unset ${names}; . ${shellQuote(this.#stateFile)}; } >/dev/null 2>&1`;
  }

  async #connect(signal: AbortSignal): Promise<Connection> {
    const { script } = this;
    await this.#stopping;
    if (signal.aborted) throw signal.reason;
    // Beside the work directory, where neither `find .` nor `rm -rf` sees it.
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
      connection.send(this.#restore, true);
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
