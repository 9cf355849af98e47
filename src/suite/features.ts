// Plugs the features into the core. Most are loaded only by a suite that uses them.

import type { Program } from '../core/process/programs';
import type { Script, Settings } from '../core/script';
import type { TestCase } from '../core/test-case';
import { addedCommands } from '../features/commands/added';
import { diagnoses } from '../features/diagnoses';
import { fakeCommands } from '../features/fakes/commands';
import { matchCommands } from '../features/match/commands';
import { withTerminals } from '../features/terminal';
import { terminalCommands } from '../features/terminal/commands';
import { updateHooks } from '../features/update';
import type { Updates } from '../features/update/updates';
import type { Warm } from '../features/warm';
import { requireMain } from '../features/warm/exported-main';
import type { LateFailures } from './late-failures';
import type { Params } from './params';

/** The built-in commands that Go lacks. */
export const FEATURE_COMMANDS = [
  ...addedCommands,
  ...matchCommands,
  ...terminalCommands,
  ...fakeCommands,
];

export class Features {
  /** Present if some call may be warm. */
  readonly warm: Warm | undefined;
  /** Present under `-u`. */
  readonly updates: Updates | undefined;
  readonly #diagnose = diagnoses();
  readonly #callsMain: boolean;

  constructor(
    params: Params,
    settings: Settings,
    programs: readonly Program[],
    concurrency: number,
    late: LateFailures,
  ) {
    this.#callsMain = programs.some(({ warm }) => warm === true);
    if (settings.updateScripts) {
      const { Updates } =
        require('../features/update/updates') as typeof import('../features/update/updates');
      this.updates = new Updates(params.confirmUpdates ?? true);
    }
    if (params.cold || params.container !== undefined || !programs.some(({ warm }) => warm)) return;
    const { Warm } = require('../features/warm') as typeof import('../features/warm');
    this.warm = new Warm(concurrency, settings.deadline, late.add);
  }

  /** Call before the script runs. */
  equip(script: Script, test: TestCase): void {
    const { hooks, processes, settings } = script;
    if (this.#callsMain) hooks.add(requireMain);
    hooks.add(updateHooks(script), ...this.#diagnose(script));
    processes.executor = withTerminals(processes.executor, script);
    this.updates?.equip(script, test);
    this.warm?.equip(script, test);
    if (settings.container === undefined) return;
    const { runInContainer } =
      require('../features/container') as typeof import('../features/container');
    runInContainer(script, settings.container);
  }
}
