import type { Outputs, Running } from '../child';
import type { Launch } from '../launch';
import type { Wiring } from '../wiring';
import { Terminal } from './terminal';

/** How the launcher starts any process. */
export interface Starter {
  wire(): Promise<Wiring>;
  start(launch: Launch, stdio: Wiring['stdio'], wiring: Wiring | undefined): Promise<Running>;
}

/** Starts a program with a new terminal as its controlling one. */
export async function launchOnTerminal(
  launch: Launch,
  outputs: Outputs,
  starter: Starter,
): Promise<Running> {
  const use = launch.terminal;
  const terminal = new Terminal(use === 'all' ? outputs.stdout : outputs.terminal);
  try {
    const wiring = use === 'all' ? undefined : await starter.wire();
    const stdio = [0, 1, 2].map((fd) =>
      use === 'stdin' && fd === 0 ? terminal.slave : (wiring?.stdio[fd] ?? terminal.slave),
    );
    const args = terminal.wrap(launch.file, launch.args, launch.env);
    const wrapped = { ...launch, file: '/bin/sh', args, env: {} };
    const running = await starter.start(wrapped, stdio, wiring);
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
