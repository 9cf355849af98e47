import fs from 'node:fs';
import path from 'node:path';
import type { SearchContext } from '../../core/process/executable';
import type { Launch, Outputs, Running } from '../../core/process/executor';
import type { ShimDir } from '../../core/process/shim-dir';
import { OsError, osCall } from '../../util/os-error';
import { isWithin } from '../../util/paths';
import { removeTree } from '../../util/remove-tree';
import { buildImage, dockerfileIn } from './build';
import { type ExecContext, startProgram } from './call';
import { CallFiles } from './call-files';
import { ContainerFiles } from './container-files';
import { ControlShell } from './control-shell';
import { chooseEngine } from './engine';
import { atSamePaths, type Mount, projectFolders } from './mounts';
import { ContainerPrograms } from './programs';
import { requireShared } from './sharing';

const PROBE_IMAGE = `printf '%s\\n' "$PATH" "$(command -v cat >/dev/null && command -v env)" "$(command -v node)"`;

export interface ContainerOptions {
  /** An image, or `build`. */
  readonly image: string;
  readonly workDir: string;
  readonly shims: ShimDir | undefined;
  /** Other folders that programs write to, such as for coverage. */
  readonly writable: readonly string[];
}

interface Started extends Pick<ExecContext, 'client' | 'isPodman' | 'control' | 'envProgram'> {
  readonly containerFiles: ContainerFiles;
  readonly node: string | undefined;
}

/** The container of one script. */
export class Container {
  readonly #project = projectFolders(process.cwd());
  readonly #programs: ContainerPrograms;
  readonly #controlDir: string;
  #starting: Promise<unknown> | undefined;
  #control: ControlShell | undefined;
  #started: Started | undefined;
  #calls = 0;

  constructor(private readonly options: ContainerOptions) {
    this.#programs = new ContainerPrograms(options.shims);
    const prefix = path.join(path.dirname(options.workDir), '.container-');
    this.#controlDir = osCall('mkdir', `${prefix}*`, () => fs.mkdtempSync(prefix));
  }

  /** Resolves to the PATH that stands in for this machine's: the project's part, then the image's. */
  start(signal: AbortSignal): Promise<string> {
    const starting = this.#start(signal);
    this.#starting = starting.catch(() => {});
    return starting;
  }

  find(program: string, context: SearchContext): string | undefined {
    return this.#running.containerFiles.find(program, context);
  }

  launch(
    launch: Launch,
    outputs: Outputs,
    how: Pick<ExecContext, 'signal' | 'launchHere'>,
  ): Promise<Running> {
    const running = this.#running;
    const [file, ...leading] = this.#programs.commandFor(launch.file, running.node);
    const args = [...leading, ...launch.args];
    if ([file, ...args].some((word) => word.includes('\0'))) {
      throw new OsError('fork/exec', file, { code: 'EINVAL' });
    }
    running.containerFiles.assertStartable(file, launch.cwd);
    const files = new CallFiles(path.join(this.#controlDir, String(++this.#calls)));
    return startProgram({ ...launch, file, args }, outputs, { ...running, ...how, files });
  }

  /** A start that is under way must have been aborted. */
  async stop(): Promise<void> {
    await this.#starting;
    await this.#control?.stop();
    try {
      removeTree(this.#controlDir);
    } catch {
      // It goes with the run's temporary folder.
    }
  }

  get #running(): Started {
    if (this.#started) return this.#started;
    throw new Error('the container has not started');
  }

  async #start(signal: AbortSignal): Promise<string> {
    const { image: name, workDir } = this.options;
    const dockerfile = name === 'build' ? dockerfileIn(workDir) : undefined;
    const engine = await chooseEngine(dockerfile ? undefined : name, signal);
    const image = dockerfile
      ? await buildImage(engine, dockerfile, this.#controlDir, signal)
      : name;
    const ownShims = path.join(this.#controlDir, 'bin');
    fs.mkdirSync(ownShims);
    const mounts = this.#mounts(ownShims);
    const control = new ControlShell(engine, image, mounts, this.#controlDir);
    this.#control = control;
    const [imagePath, envProgram, found] = (await control.ready(PROBE_IMAGE, signal)).split('\n');
    if (!envProgram) throw new Error('cannot use the container: the image lacks env or cat');
    requireShared(control, this.#controlDir, engine.client);
    const node = found || undefined;
    this.#programs.writeShims(ownShims, node);
    const containerFiles = new ContainerFiles(control, mounts);
    this.#started = { ...engine, control, envProgram, containerFiles, node };
    const ofProject = (process.env.PATH ?? '')
      .split(':')
      .filter((dir) => path.isAbsolute(dir) && this.#project.some((one) => isWithin(one, dir)));
    return [...ofProject, imagePath].join(':');
  }

  #mounts(ownShims: string): Mount[] {
    const { workDir, shims, writable } = this.options;
    // A page's shell keeps its files beside $WORK. The project must stay read-only all the same.
    const parent = path.dirname(workDir);
    const holdsProject = parent === '/' || this.#project.some((one) => isWithin(parent, one));
    const ours = holdsProject ? [workDir, this.#controlDir] : [parent];
    return [
      ...atSamePaths([...ours, ...writable], [...this.#project, ...this.#programs.needs]),
      ...(shims ? [{ source: ownShims, target: shims.dir, isWritable: false }] : []),
    ];
  }
}
