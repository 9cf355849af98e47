import fs from 'node:fs';
import path from 'node:path';

const MOST_KNOWN = 256;

/**
 * The variables that a shim would give a new process. A shell adds, drops and reorders some of
 * those that it got, and showing the result costs it a process, so that is asked once for each kind.
 */
export class PassedVariables {
  readonly #known = new Map<string, Buffer>();

  constructor(private readonly dir: string) {}

  /** Undefined until the shim has shown them. */
  of(pid: number): Buffer | undefined {
    const given = fs.readFileSync(`/proc/${pid}/environ`, 'latin1');
    const key = `${fs.readlinkSync(`/proc/${pid}/cwd`, 'latin1')}\0${given}`;
    const shown = path.join(this.dir, String(pid));
    if (!fs.existsSync(shown)) return this.#known.get(key);
    const passed = fs.readFileSync(shown);
    fs.unlinkSync(shown);
    if (this.#known.size === MOST_KNOWN) this.#known.clear();
    this.#known.set(key, passed);
    return passed;
  }
}
