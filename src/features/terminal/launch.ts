import { assertExecutable } from '../../core/process/executable';
import {
  DEFAULT_TERMINAL_SIZE,
  type Launch,
  type Outputs,
  type Running,
  type TerminalSize,
} from '../../core/process/executor';
import { type LocalExecutor, withoutShim } from '../../core/process/local';
import { closeOnExec } from '../../core/process/native/pipes';
import { isBusy } from '../../util/busy';
import { Terminal } from './terminal';
import { TerminalWindow } from './window';

/** Starts a program with a new terminal as its controlling one. */
export async function launchOnTerminal(
  local: LocalExecutor,
  asked: Launch,
  outputs: Outputs,
  suspect: (hint: string) => void,
): Promise<Running> {
  const launch = withoutShim(asked);
  // A shell stands between, and would run a file of any format.
  assertExecutable(launch.file, launch.cwd);
  const { terminal: use, terminalSize: size = DEFAULT_TERMINAL_SIZE } = launch;
  checkSize(size);
  const capture = use === 'all' ? outputs.stdout : outputs.terminal;
  const terminal: Terminal = new Terminal(
    size,
    (fd) => keepPrivate(local, fd),
    (output) => {
      const before = capture.size;
      capture.append(output);
      if (capture.size > before) window?.screen.receive(capture.bytes().subarray(before));
    },
    suspect,
  );
  let leader: number | undefined;
  // As in Go, nothing answers on the terminal of `ttyin`.
  const window =
    use === 'all'
      ? new TerminalWindow(size, terminal, () => leader !== undefined && isBusy(leader))
      : undefined;
  void terminal.drained.then(() => window?.close());
  try {
    const wiring = use === 'all' ? undefined : await local.wire(launch.stdin, outputs);
    const stdio = [0, 1, 2].map((fd) =>
      use === 'stdin' && fd === 0 ? terminal.slave : (wiring?.stdio[fd] ?? terminal.slave),
    );
    const args = terminal.wrap(launch.file, launch.args, launch.env);
    const wrapped = { ...launch, file: '/bin/sh', args, env: {} };
    const running = await local.startOn(wrapped, stdio, wiring);
    leader = running.pid;
    void running.exited.then(() => {
      leader = undefined;
      terminal.releaseSlave();
    });
    return {
      ...running,
      drained: Promise.all([running.drained, terminal.drained]),
      window,
      type: (data) => terminal.type(data),
      disconnect() {
        running.disconnect();
        terminal.close();
      },
    };
  } catch (error) {
    terminal.close();
    throw error;
  }
}

// The emulator draws no narrower, and holds every cell in memory.
const [FEWEST_COLUMNS, MOST] = [2, 1000];

/** Throws if no terminal can have the size. */
function checkSize({ columns, rows }: TerminalSize): void {
  const fits = (count: number, least: number): boolean =>
    Number.isInteger(count) && count >= least && count <= MOST;
  if (fits(columns, FEWEST_COLUMNS) && fits(rows, 1)) return;
  throw new Error(
    `a terminal has ${FEWEST_COLUMNS} to ${MOST} columns and 1 to ${MOST} rows, not ${columns}x${rows}`,
  );
}

/** Keeps a descriptor from all programs. Returns the function to call as it is closed. */
function keepPrivate({ forcedWay, privateDescriptors }: LocalExecutor, fd: number): () => void {
  if (forcedWay !== 'node' && !process.versions.bun && closeOnExec(fd)) return () => {};
  privateDescriptors.add(fd);
  return () => void privateDescriptors.delete(fd);
}
