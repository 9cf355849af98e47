import type { Executor } from '../../core/process/executor';
import type { Script } from '../../core/script';

/** Adds to an executor the programs that ask for a terminal. */
export function withTerminals(inner: Executor, { workspace, findings }: Script): Executor {
  return {
    ...inner,
    start(launch, outputs) {
      if (!launch.terminal) return inner.start(launch, outputs);
      const { launchOnTerminal } = require('./launch') as typeof import('./launch');
      return launchOnTerminal(workspace.local, launch, outputs, (hint) => findings.suspect(hint));
    },
  };
}
