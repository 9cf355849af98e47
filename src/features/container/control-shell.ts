import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { delay, now, pause, settlesWithin } from '../../util/clock';
import { errorMessage } from '../../util/errors';
import { type Engine, ERRORS_ONLY, runClient } from './engine';
import { type Mount, mountOption } from './mounts';
import { notShared } from './sharing';

const ANSWER_MS = 20_000;
const EXIT_MS = 10_000;
const END_OF_ANSWER = '\0';

/**
 * Starts a container whose main process is a shell that reads our commands. The container ends at
 * the end of that input, so it cannot outlive this process. An outer shell reaps orphans.
 */
export class ControlShell {
  readonly name = `testscript-${randomBytes(8).toString('hex')}`;
  readonly #client: ChildProcess;
  readonly #ended: Promise<boolean>;
  readonly #answers: string;
  readonly #errors: string;
  #answered = 0;
  #whyLost: string | undefined;

  constructor(
    private readonly engine: Engine,
    image: string,
    mounts: readonly Mount[],
    controlDir: string,
  ) {
    const options = [
      ...['--rm', '--interactive', '--pull=never', `--name=${this.name}`, '--label=testscript'],
      // SELinux would refuse the shared folders, unless the user's own files were relabelled.
      ...['--security-opt=label=disable', '--entrypoint=/bin/sh', '--no-healthcheck'],
      ...engine.asUser,
      ...mounts.map(mountOption),
    ];
    this.#answers = path.join(controlDir, 'answers');
    this.#errors = path.join(controlDir, 'errors');
    // Files, since an answer must be readable without a turn of the event loop.
    const outputs = [this.#answers, this.#errors].map((file) => fs.openSync(file, 'a'));
    const args = [ERRORS_ONLY, 'run', ...options, '--', image, '-c', '/bin/sh; exit'];
    this.#client = spawn(engine.client, args, { stdio: ['pipe', ...outputs], detached: true });
    for (const fd of outputs) fs.closeSync(fd);
    this.#client.stdin?.on('error', () => {});
    this.#ended = new Promise((resolve) => {
      const end = (isClean: boolean, loss: string): void => {
        this.#whyLost ??= loss;
        resolve(isClean);
      };
      this.#client.on('error', (error) => end(true, errorMessage(error)));
      this.#client.on('exit', (status) => end(status === 0, 'it has ended'));
    });
  }

  /** Resolves to what a first command prints, once the container runs. */
  async ready(command: string, signal: AbortSignal): Promise<string> {
    this.#send(command);
    for (;;) {
      const answer = this.#takeAnswer();
      if (answer !== undefined) return answer;
      if (this.#whyLost)
        throw new Error(`cannot start the container: ${this.#errorOutput() || this.#whyLost}`);
      await delay(5, signal);
    }
  }

  /** What a command prints. It takes about a millisecond, where `exec` takes hundreds. */
  ask(command: string): string {
    this.#send(command);
    for (let looks = 1, giveUpAt = now() + ANSWER_MS; !this.#whyLost; looks++) {
      pause(0.5);
      const answer = this.#takeAnswer();
      if (answer !== undefined) return answer;
      // No 'exit' event can arrive while we block, but a write to a dead engine fails at once.
      if (looks % 100 === 0) this.tell(':');
      if (this.#client.stdin?.errored) this.#whyLost = 'it has ended';
      if (now() > giveUpAt) this.#whyLost = 'it does not answer';
    }
    throw new Error(`the container was lost: ${this.#whyLost}`);
  }

  /** Runs a command whose outcome does not matter. */
  tell(command: string): void {
    this.#client.stdin?.write(`{ ${command}; } </dev/null >/dev/null 2>&1\n`);
  }

  /** Resolves once the container is gone. */
  async stop(): Promise<void> {
    this.#client.stdin?.end();
    if ((await settlesWithin(this.#ended, EXIT_MS)) && (await this.#ended)) return;
    const atOnce = this.engine.isPodman ? ['--time=0'] : [];
    const removal = ['rm', '--force', ...atOnce, this.name];
    await runClient(this.engine.client, removal, AbortSignal.timeout(EXIT_MS)).catch(() => {});
    this.#client.kill('SIGKILL');
  }

  #send(command: string): void {
    this.#client.stdin?.write(`{ ${command}; } </dev/null 2>/dev/null; printf '\\0'\n`);
  }

  #takeAnswer(): string | undefined {
    const fd = fs.openSync(this.#answers, 'r');
    const chunk = Buffer.allocUnsafe(Math.max(fs.fstatSync(fd).size - this.#answered, 1));
    const count = fs.readSync(fd, chunk, 0, chunk.length, this.#answered);
    fs.closeSync(fd);
    const end = chunk.subarray(0, count).indexOf(END_OF_ANSWER);
    if (end < 0) return undefined;
    this.#answered += end + 1;
    return chunk.toString('utf8', 0, end);
  }

  #errorOutput(): string {
    const output = fs.readFileSync(this.#errors, 'utf8').trim();
    const unseen =
      /(?:bind source path does not exist:|statfs|mounts denied:\s*The path) ([^\n:]+?)(?::| is not shared|\.?$)/im.exec(
        output,
      );
    if (unseen) return `${notShared(unseen[1] as string)} (${output})`;
    return /\/bin\/sh.*no such file/i.test(output)
      ? `the image has no /bin/sh (${output})`
      : output;
  }
}
