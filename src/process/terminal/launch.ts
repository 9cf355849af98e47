import type { Outputs, Running } from '../child';
import type { Launch, Owner } from '../launch';
import type { Starter } from '../starter';
import { Terminal } from './terminal';

/** Starts a program with a new terminal as its controlling one. */
export async function launchOnTerminal(
  starter: Pick<Starter, 'wire' | 'startOn'>,
  launch: Launch,
  outputs: Outputs,
  owner: Owner,
): Promise<Running> {
  const use = launch.terminal;
  const terminal = new Terminal(use === 'all' ? outputs.stdout : outputs.terminal);
  try {
    const wiring = use === 'all' ? undefined : await starter.wire(launch.stdin, outputs);
    const stdio = [0, 1, 2].map((fd) =>
      use === 'stdin' && fd === 0 ? terminal.slave : (wiring?.stdio[fd] ?? terminal.slave),
    );
    const args = terminal.wrap(launch.file, launch.args, launch.env);
    const wrapped = { ...launch, file: '/bin/sh', args, env: {} };
    const running = await starter.startOn(wrapped, stdio, wiring, owner);
    void running.exited.then(() => terminal.releaseSlave());
    return {
      ...running,
      drained: Promise.all([running.drained, terminal.drained]),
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
