export interface DeferredAction {
  /** The line that deferred it, at which its failure is reported. */
  readonly line: number;
  readonly action: () => unknown;
}

/** The work for a script's end. */
export class Deferred {
  /** The script is over, deferred work and all. */
  hasEnded = false;
  readonly #actions: DeferredAction[] = [];

  add(action: DeferredAction): void {
    this.#actions.push(action);
  }

  /** Last first, and with what the actions themselves defer. */
  *takeAll(): Generator<DeferredAction> {
    for (let next = this.#actions.pop(); next; next = this.#actions.pop()) yield next;
  }
}
