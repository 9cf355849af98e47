import { type Guarded, guardExit, type Resend } from './exit-guard';
import { TempWorkspace, type WorkspaceOptions } from './temp-workspace';

/** The run that works in it, which must stop before the workspace can go. */
export interface Occupant extends Guarded {
  readonly resendSignal: Resend;
  readonly abortSignal: AbortSignal | undefined;
  onAbort(): void;
}

/** A workspace that is cleaned up however the run ends: by a signal, an abort or the process's exit. */
export class GuardedWorkspace extends TempWorkspace {
  readonly #endGuard: () => void;

  constructor(
    options: WorkspaceOptions,
    private readonly occupant: Occupant,
  ) {
    super(options);
    const abandon = (): void => {
      occupant.abandon();
      this.removeNow();
    };
    this.#endGuard = guardExit({ interrupt: occupant.interrupt, abandon }, occupant.resendSignal);
    occupant.abortSignal?.addEventListener('abort', occupant.onAbort);
  }

  override async close(): Promise<void> {
    await super.close();
    this.#endGuard();
    this.occupant.abortSignal?.removeEventListener('abort', this.occupant.onAbort);
  }
}
