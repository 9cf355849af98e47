// The `container` param: a script's programs run in podman or docker, while built-in commands run
// here. `$WORK` and the project are mounted at their own paths, so a path means the same on both sides.

import { Fault } from '../../core/errors';
import type { Executor } from '../../core/process/executor';
import type { Script } from '../../core/script';
import type { Steps } from '../../core/steps/steps';
import { errorMessage } from '../../util/errors';
import { makeDirs } from '../../util/files';
import { Container } from './container';

const COVERAGE_FOLDERS = ['NODE_V8_COVERAGE', 'GOCOVERDIR'];

/** Has a script find and run its programs in a container of this image, once its files are there. */
export function runInContainer(script: Script, image: string): void {
  let container: Container | undefined;
  script.hooks.add({
    async unpacked() {
      const { workDir, workspace, variables, processes, steps } = script;
      const writable = COVERAGE_FOLDERS.map(variables.getenv).filter((dir) => dir.startsWith('/'));
      for (const dir of writable) makeDirs(dir);
      container = new Container({ image, workDir, shims: workspace.shims, writable });
      processes.executor = inContainer(container, processes.executor, steps);
      variables.set(
        'PATH',
        withPathOfImage(variables.getenv('PATH'), await container.start(steps.signal)),
      );
    },
    cleanedUp: () => container?.stop(),
  });
}

/** `outside` runs the engine's client. */
function inContainer(container: Container, outside: Executor, steps: Steps): Executor {
  return {
    ...outside,
    find(program, context) {
      try {
        return container.find(program, context);
      } catch (error) {
        throw new Fault(errorMessage(error));
      }
    },
    start: async (launch, outputs) =>
      container.launch(launch, outputs, { signal: steps.signal, launchHere: outside.start }),
  };
}

/** The part of a script's PATH that came from this process gives way to the image's. */
function withPathOfImage(searchPath: string, inside: string): string {
  const outside = process.env.PATH ?? '';
  const given = `:${searchPath}:`;
  const changed = outside
    ? given.replace(`:${outside}:`, () => `:${inside}:`)
    : `${given}${inside}:`;
  return changed.slice(1, -1);
}
