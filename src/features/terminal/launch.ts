import type { Outputs, Running } from '../../core/process/child';
import type { Launch, Owner } from '../../core/process/executor';
import type { Starter } from '../../core/process/local';
import { isBusy } from '../../util/busy';
import { checkSize, DEFAULT_SIZE } from './size';
import { Terminal } from './terminal';
import { TerminalWindow } from './window';

/** Starts a program with a new terminal as its controlling one. */
export async function launchOnTerminal(
  starter: Pick<Starter, 'wire' | 'startOn' | 'withheld'>,
  launch: Launch,
  outputs: Outputs,
  owner: Owner,
): Promise<Running> {
  const { terminal: use, terminalSize: size = DEFAULT_SIZE } = launch;
  checkSize(size);
  const capture = use === 'all' ? outputs.stdout : outputs.terminal;
  const terminal: Terminal = new Terminal(size, starter.withheld, (output) => {
    const before = capture.size;
    capture.append(output);
    if (capture.size > before) window?.screen.receive(capture.bytes().subarray(before));
  });
  let leader: number | undefined;
  // As in Go, nothing answers on the terminal of `ttyin`.
  const window =
    use === 'all'
      ? new TerminalWindow(size, terminal, () => leader !== undefined && isBusy(leader))
      : undefined;
  void terminal.drained.then(() => window?.close());
  try {
    const wiring = use === 'all' ? undefined : await starter.wire(launch.stdin, outputs);
    const stdio = [0, 1, 2].map((fd) =>
      use === 'stdin' && fd === 0 ? terminal.slave : (wiring?.stdio[fd] ?? terminal.slave),
    );
    const args = terminal.wrap(launch.file, launch.args, launch.env);
    const wrapped = { ...launch, file: '/bin/sh', args, env: {} };
    const running = await starter.startOn(wrapped, stdio, wiring, owner);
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
