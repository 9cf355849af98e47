import path from 'node:path';
import { Capture } from '../../core/process/capture';
import type { Outputs, Running } from '../../core/process/child';
import type { Launch } from '../../core/process/executor';
import type { Exit } from '../../core/process/exit';
import { EMPTY } from '../../util/bytes';
import { delay, settlesWithin } from '../../util/clock';
import { errorMessage } from '../../util/errors';
import { shellQuote } from '../../util/shell-quote';
import { wireFiles } from '../warm/file-wiring';
import { type CallFiles, type Pids, wrapper } from './call-files';
import { QUIETLY } from './client';
import type { Keeper } from './keeper';

const KILLED: Exit = { code: null, signal: 'SIGKILL' };

export interface CallParts {
  readonly client: string;
  readonly keeper: Pick<Keeper, 'name' | 'ask' | 'tell'>;
  readonly envProgram: string;
  readonly files: CallFiles;
  readonly signal: AbortSignal;
  /** Starts a process on this machine. */
  launchHere(launch: Launch, outputs: Outputs): Promise<Running>;
}

/** Runs a program in the container through the engine's `exec`, which carries its output. */
export async function call(launch: Launch, outputs: Outputs, parts: CallParts): Promise<Running> {
  if (!launch.terminal || launch.terminal === 'all') return exec(launch, outputs, '', parts);
  // An engine gives a terminal all three streams or none, so the others go through files.
  const wiring = wireFiles(path.dirname(parts.files.stem), EMPTY, outputs);
  const [, stdout, stderr] = wiring.paths.map((file) => shellQuote(file));
  const redirections = `>>${stdout} 2>>${stderr}`;
  const { terminal } = outputs;
  const onTerminal = { stdout: terminal, stderr: terminal, terminal: new Capture(0, () => {}) };
  try {
    const running = await exec(launch, onTerminal, redirections, parts);
    return {
      ...running,
      drained: running.drained.then(() => wiring.handOver()),
      disconnect() {
        running.disconnect();
        wiring.disconnect();
      },
    };
  } catch (error) {
    wiring.disconnect();
    throw error;
  }
}

async function exec(
  launch: Launch,
  outputs: Outputs,
  redirections: string,
  parts: CallParts,
): Promise<Running> {
  const { keeper, files } = parts;
  files.write(launch, parts.envProgram, redirections);
  const client = await startClient(launch, outputs, parts);
  const pids = await started(client, outputs, parts);
  const sent = new Set<NodeJS.Signals>();
  const sendTo = (target: number) => (signal: NodeJS.Signals) => {
    sent.add(signal);
    keeper.tell(`kill -${signal.slice('SIG'.length)} ${target}`);
  };
  let fault: string | undefined;
  const exited = client.exited.then(({ code }) => {
    try {
      const exit = files.exit(sent);
      files.remove();
      if (exit && code === 0) return exit;
      // Its whole group may have been killed, unless the container itself has gone.
      keeper.ask(':');
      if (code !== 137) fault = `${path.basename(parts.client)} exec failed while the program ran`;
    } catch (error) {
      fault = errorMessage(error);
    }
    return KILLED;
  });
  return {
    ...client,
    exited,
    signal: sendTo(pids.program),
    signalGroup: sendTo(-pids.group),
    fault: () => fault,
  };
}

async function startClient(launch: Launch, outputs: Outputs, parts: CallParts): Promise<Running> {
  const options = launch.terminal ? ['--interactive', '--tty', '--detach-keys='] : [];
  const command = [parts.keeper.name, '/bin/sh', '-c', wrapper(launch), parts.files.stem];
  const client: Launch = {
    ...launch,
    file: parts.client,
    program: undefined,
    warmth: undefined,
    args: [QUIETLY, 'exec', ...options, ...command],
    cwd: '/',
    stdin: EMPTY,
    env: process.env as Launch['env'],
    terminal: launch.terminal && 'all',
  };
  try {
    return await parts.launchHere(client, outputs);
  } catch (error) {
    throw new Error(`cannot run the container engine: ${errorMessage(error)}`);
  }
}

/** Waits until the program can be signalled. */
async function started(client: Running, outputs: Outputs, parts: CallParts): Promise<Pids> {
  let hasExited = false;
  void client.exited.then(() => {
    hasExited = true;
  });
  try {
    for (;;) {
      const { pids } = parts.files;
      if (pids) return pids;
      if (hasExited) break;
      await delay(4, parts.signal);
    }
    await settlesWithin(client.drained, 1000);
    const said = `${outputs.stdout.take()}${outputs.stderr.take()}`.trim();
    throw new Error(`cannot start a program in the container: ${said || 'the engine gave up'}`);
  } catch (error) {
    client.signalGroup('SIGKILL');
    client.disconnect();
    throw error;
  }
}
