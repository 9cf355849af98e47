import type { Internal, NodeInternals } from '../node-internals';
import { callSites } from '../stack';

/** The file of the outermost function that is running, leaving out those that only await it. */
function outermostFile(): string | undefined {
  const site = callSites().findLast((one) => !(one as Internal).isAsync());
  return site?.isToplevel() && !site.getFunctionName()
    ? (site.getFileName() ?? undefined)
    : undefined;
}

/** What is known of a call's ES modules. */
export class ModuleGraph {
  readonly #jobs: Map<string, Record<string, Internal>>;
  readonly #entryPromise: symbol | undefined;
  readonly #detailsOf: (promise: unknown) => [state: number, value: Internal] | undefined;

  constructor(node: NodeInternals) {
    const util = node.binding('util');
    this.#jobs = node
      .require('internal/modules/esm/loader')
      .getOrInitializeCascadedLoader().loadCache;
    this.#entryPromise = util.privateSymbols.entry_point_promise_private_symbol;
    this.#detailsOf = util.getPromiseDetails;
  }

  /** Whether the entry module still waits, which Node reports only at a real end. */
  get isUnsettled(): boolean {
    const entry = this.#entryPromise && Reflect.get(globalThis, this.#entryPromise);
    return this.#detailsOf(entry)?.[0] === 0;
  }

  /**
   * Whether V8 may be running a module that has no top-level `await`, but imports one that has.
   * Before Node 26, stopping the call there crashes V8.
   */
  get cannotStop(): boolean {
    if (this.#jobs.size === 0 || Number.parseInt(process.versions.node, 10) >= 26) return false;
    const jobs = Object.values<Internal>(Map.prototype.get.call(this.#jobs, outermostFile()) ?? {});
    return jobs.some(({ linked, module: running }) => {
      if (running?.hasTopLevelAwait === true) return false;
      const imported = this.#detailsOf(linked)?.[1] ?? linked;
      if (typeof imported?.length !== 'number') return true;
      return Array.from<Internal>(imported).some(
        ({ module }) => module?.isGraphAsync?.() ?? module?.hasAsyncGraph ?? true,
      );
    });
  }

  forget(): void {
    if (this.#entryPromise) Reflect.set(globalThis, this.#entryPromise, undefined);
  }
}
