// The one place that plugs features into the core.

import type { Program } from '../core/process/programs';
import type { Script } from '../core/script';
import type { TestCase } from '../core/test-case';
import { diagnoses } from '../features/diagnoses';
import { withTerminals } from '../features/terminal';
import type { Warm } from '../features/warm';
import type { Params } from './params';

export class Features {
  /** Present if some program is warm. */
  readonly warm: Warm | undefined;
  readonly #diagnose = diagnoses();

  constructor(params: Params, programs: readonly Program[], concurrency: number) {
    if (!programs.some(({ warm }) => warm)) return;
    const { Warm } = require('../features/warm') as typeof import('../features/warm');
    this.warm = new Warm(concurrency, params.cold ?? false);
  }

  /** Call before the script runs. */
  equip(script: Script, test: TestCase): void {
    const { hooks, processes, workspace, settings } = script;
    hooks.add(...this.#diagnose(script));
    processes.executor = withTerminals(processes.executor, workspace);
    this.warm?.equip(script, test);
    if (settings.container === undefined) return;
    const { runInContainer } =
      require('../features/container') as typeof import('../features/container');
    runInContainer(script, settings.container);
  }
}
