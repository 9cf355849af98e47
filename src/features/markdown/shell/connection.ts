import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Child } from '../../../core/process/child';
import type { Script } from '../../../core/script';
import { overflow } from '../../../core/state/streams';
import { toBuffer } from '../../../util/bytes';
import { errorCode } from '../../../util/errors';
import { tryStat, writeFile } from '../../../util/files';
import {
  type DriverOptions,
  driverArguments,
  isShellName,
  reportMark,
  request,
  type ShellReport,
  shellStatus,
} from './driver';
import type { ShellProgram } from './find-shell';
import { ReportReader } from './report-reader';
import { type ShellOutput, STOP_GRACE_MS } from './runner';
import { noteValues } from './secret-values';

// The readers enforce the limit for each command. The process's own only has to catch a flood
// between commands, and must leave room for the reports.
const OUTPUT_SLACK = 2 ** 20;

/**
 * Node cannot open those of Git for Windows. Outside Linux, a container is in a virtual machine,
 * which they cannot reach.
 */
export const hasNamedPipes = ({ container }: Script['settings']): boolean =>
  container === undefined ? process.platform !== 'win32' : process.platform === 'linux';

/** One shell process, which runs a command each time that it is asked to. */
export class Connection {
  readonly #stdout: ReportReader;
  readonly #stderr: ReportReader;

  private constructor(
    private readonly script: Script,
    private readonly child: Child,
    private readonly options: DriverOptions,
  ) {
    const reader = (name: keyof ShellOutput): ReportReader =>
      new ReportReader(name, child[name], reportMark(options.token), script.settings.maxOutput);
    this.#stdout = reader('stdout');
    this.#stderr = reader('stderr');
    void child.finish().then(() => {
      this.#stdout.end();
      this.#stderr.end();
    });
  }

  /** The shell's first report says that it is ready. `dir` is for the files that the two share. */
  static async open(script: Script, shell: ShellProgram, dir: string): Promise<Connection> {
    const token = randomBytes(12).toString('hex');
    const file = (name: string): string => path.join(dir, `${token}.${name}`);
    const options: DriverOptions = {
      shell,
      token,
      files: {
        bell: file('bell'),
        request: file('request'),
        state: file('state'),
        values: file('values'),
      },
      watched: script.settings.redact.filter(isShellName),
      hasNamedPipes: hasNamedPipes(script.settings),
    };
    const maxOutput = script.settings.maxOutput + OUTPUT_SLACK;
    const child = await script.processes.start(shell.path, driverArguments(options), { maxOutput });
    return new Connection(script, child, options);
  }

  get stateFile(): string {
    return this.options.files.state;
  }

  /** False if the shell ended before it saw the last command. */
  get tookCommand(): boolean {
    return tryStat(this.options.files.request)?.size === 0;
  }

  send(command: string, mergesStreams: boolean): void {
    const { shell, files } = this.options;
    // The shell has emptied the file. Truncating it again would make ext4 flush it to disk.
    writeFile(files.request, toBuffer(request(shell, command, mergesStreams)), { append: true });
    const { O_WRONLY, O_APPEND, O_NONBLOCK = 0 } = fs.constants;
    let bell: number | undefined;
    try {
      bell = fs.openSync(files.bell, O_WRONLY | O_APPEND | O_NONBLOCK);
      fs.writeSync(bell, '\n');
    } catch (error) {
      // The shell has ended, and the next report will say so.
      if (errorCode(error) !== 'ENXIO' && errorCode(error) !== 'EPIPE') throw error;
    } finally {
      if (bell !== undefined) fs.closeSync(bell);
    }
  }

  async nextReport(): Promise<ShellReport> {
    const read = async (stream: keyof ShellOutput, reader: ReportReader) => {
      const tap = this.script.hooks.tap({ stream });
      return reader.next(tap).finally(() => tap?.end());
    };
    const [report] = await Promise.all([
      read('stdout', this.#stdout),
      read('stderr', this.#stderr),
    ]);
    const { overflowed, exit } = this.child;
    if (overflowed) throw overflow(overflowed, this.script.settings.maxOutput);
    noteValues(
      { names: this.options.watched, file: this.options.files.values },
      this.script.secrets,
    );
    return report ?? { status: shellStatus(exit), shell: 'gone', pipeline: [] };
  }

  takeOutput(): ShellOutput {
    return { stdout: this.#stdout.takeOutput(), stderr: this.#stderr.takeOutput() };
  }

  /** Ends the shell with all that it started. */
  async stop(): Promise<void> {
    await this.child.stop('SIGTERM', STOP_GRACE_MS);
  }
}
