import { Container } from '../../features/container';
import { errorMessage } from '../../util/errors';
import { makeDirs } from '../../util/files';
import { goQuote } from '../../util/go-strings';
import { Fault, ProgramFailure } from '../errors';
import type { Launching } from '../process/family';
import type { SearchContext } from '../process/lookup';
import type { Variables } from '../state/variables';
import type { Steps } from '../steps/steps';
import type { Workspace } from '../workspace';

const COVERAGE_FOLDERS = ['NODE_V8_COVERAGE', 'GOCOVERDIR'];

export interface InContainerParts {
  readonly workspace: Pick<Workspace, 'shelf' | 'launcher'>;
  readonly files: { readonly workDir: string };
  readonly variables: Pick<Variables, 'getenv' | 'set'>;
  readonly steps: Pick<Steps, 'signal'>;
}

/** Finds and starts a script's programs in its container. */
export class InContainer {
  readonly launcher: Launching;
  readonly #container: Container;

  constructor(
    image: string,
    private readonly parts: InContainerParts,
  ) {
    const { workspace, files, variables, steps } = parts;
    const { launcher, shelf } = workspace;
    const writable = COVERAGE_FOLDERS.map(variables.getenv).filter((dir) => dir.startsWith('/'));
    for (const dir of writable) makeDirs(dir);
    this.#container = new Container({ image, workDir: files.workDir, shelf, writable });
    this.launcher = {
      turns: launcher.turns,
      isWorker: (pid) => launcher.isWorker(pid),
      launch: async (launch, outputs, owner) =>
        this.#container.launch(launch, outputs, {
          signal: steps.signal,
          launchHere: (client, streams) => launcher.launch(client, streams, owner),
        }),
    };
  }

  /** What the script's PATH has from this process's gives way to the image's. */
  async start(): Promise<void> {
    const { variables, steps } = this.parts;
    const inside = await this.#container.start(steps.signal);
    const outside = process.env.PATH ?? '';
    const given = `:${variables.getenv('PATH')}:`;
    const changed = outside
      ? given.replace(`:${outside}:`, () => `:${inside}:`)
      : `${given}${inside}:`;
    variables.set('PATH', changed.slice(1, -1));
  }

  find(program: string, context: SearchContext): string | undefined {
    try {
      return this.#container.find(program, context);
    } catch (error) {
      throw new Fault(errorMessage(error));
    }
  }

  /** The path of a program that is named without a slash. */
  locate(name: string, context: SearchContext): string {
    const found = this.find(name, context);
    if (found !== undefined) return found;
    throw new ProgramFailure(`exec: ${goQuote(name)}: executable file not found in $PATH`);
  }

  stop(): Promise<void> {
    return this.#container.stop();
  }
}
