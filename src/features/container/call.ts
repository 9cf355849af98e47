import path from 'node:path';
import { Capture } from '../../core/process/capture';
import type { Launch, Outputs, Running } from '../../core/process/executor';
import type { Exit } from '../../core/process/exit';
import { EMPTY } from '../../util/bytes';
import { delay, settlesWithin } from '../../util/clock';
import { errorMessage } from '../../util/errors';
import { shellQuote } from '../../util/shell-quote';
import { wireFiles } from '../warm/file-wiring';
import { type CallFiles, type Pids, wrapper } from './call-files';
import type { ControlShell } from './control-shell';
import { ERRORS_ONLY } from './engine';

const KILLED: Exit = { code: null, signal: 'SIGKILL' };
/** To Docker no keys means Ctrl-P Ctrl-Q, and it holds the first one back. */
const UNUSED_KEYS = 'ctrl-^,ctrl-_,ctrl-^,ctrl-_';

export interface ExecContext {
  readonly client: string;
  readonly isPodman: boolean;
  readonly control: Pick<ControlShell, 'name' | 'ask' | 'tell'>;
  readonly envProgram: string;
  readonly files: CallFiles;
  readonly signal: AbortSignal;
  /** Starts a process on this machine. */
  launchHere(launch: Launch, outputs: Outputs): Promise<Running>;
}

/** Runs a program in the container through the engine's `exec`, which carries its output. */
export async function startProgram(
  launch: Launch,
  outputs: Outputs,
  context: ExecContext,
): Promise<Running> {
  if (!launch.terminal || launch.terminal === 'all') return exec(launch, outputs, '', context);
  // An engine gives a terminal all three streams or none, so the others go through files.
  const wiring = wireFiles(path.dirname(context.files.stem), EMPTY, outputs);
  const [, stdout, stderr] = wiring.paths.map((file) => shellQuote(file));
  const redirections = `>>${stdout} 2>>${stderr}`;
  const { terminal } = outputs;
  const onTerminal = { stdout: terminal, stderr: terminal, terminal: new Capture(0, () => {}) };
  try {
    const running = await exec(launch, onTerminal, redirections, context);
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
  context: ExecContext,
): Promise<Running> {
  const { control, files } = context;
  files.write(launch, context.envProgram, redirections);
  const client = await startClient(launch, outputs, context);
  const pids = await started(client, outputs, context);
  const sent = new Set<NodeJS.Signals>();
  const sendTo = (target: number) => (signal: NodeJS.Signals) => {
    sent.add(signal);
    control.tell(`kill -${signal.slice('SIG'.length)} ${target}`);
  };
  let fault: string | undefined;
  const exited = client.exited.then(({ code }) => {
    try {
      const exit = files.exit(sent);
      files.remove();
      if (exit && code === 0) return exit;
      // Its whole group may have been killed, unless the container itself has gone.
      control.ask(':');
      if (code !== 137)
        fault = `${path.basename(context.client)} exec failed while the program ran`;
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

async function startClient(
  launch: Launch,
  outputs: Outputs,
  context: ExecContext,
): Promise<Running> {
  const detachKeys = context.isPodman ? '' : UNUSED_KEYS;
  const options = launch.terminal ? ['--interactive', '--tty', `--detach-keys=${detachKeys}`] : [];
  const command = [context.control.name, '/bin/sh', '-c', wrapper(launch), context.files.stem];
  const client: Launch = {
    ...launch,
    file: context.client,
    program: undefined,
    args: [ERRORS_ONLY, 'exec', ...options, ...command],
    cwd: '/',
    stdin: EMPTY,
    // Docker Desktop would advertise on the program's terminal.
    env: {
      ...(process.env as Launch['env']),
      DOCKER_CLI_HOOKS: 'false',
      DOCKER_CLI_HINTS: 'false',
    },
    terminal: launch.terminal && 'all',
  };
  try {
    return await context.launchHere(client, outputs);
  } catch (error) {
    throw new Error(`cannot run the container engine: ${errorMessage(error)}`);
  }
}

/** Waits until the program can be signalled. */
async function started(client: Running, outputs: Outputs, context: ExecContext): Promise<Pids> {
  let hasExited = false;
  void client.exited.then(() => {
    hasExited = true;
  });
  try {
    for (;;) {
      const { pids } = context.files;
      if (pids) return pids;
      if (hasExited) break;
      await delay(4, context.signal);
    }
    await settlesWithin(client.drained, 1000);
    const output = `${outputs.stdout.take()}${outputs.stderr.take()}`.trim();
    throw new Error(`cannot start a program in the container: ${output || 'the engine gave up'}`);
  } catch (error) {
    client.signalGroup('SIGKILL');
    client.disconnect();
    throw error;
  }
}
