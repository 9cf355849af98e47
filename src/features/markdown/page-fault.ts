import { Fault } from '../../core/errors';
import type { Finding, Scenario } from '../../core/scenario';

/** A mistake in a page, at one of its lines. */
export class PageFault extends Fault {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

/** The mistakes in a page, of which a run reports the first and `-check` all. */
export class Faults {
  readonly all: PageFault[] = [];

  add({ line, message }: Finding): void {
    this.all.push(new PageFault(line, message));
  }

  /** Undefined if `read` throws a PageFault, which is then collected. */
  attempt<T>(read: () => T): T | undefined {
    try {
      return read();
    } catch (fault) {
      if (!(fault instanceof PageFault)) throw fault;
      this.all.push(fault);
      return undefined;
    }
  }
}

export interface Refusal {
  readonly text: Buffer;
  readonly faults: readonly PageFault[];
  readonly warnings?: readonly Finding[];
  readonly hints?: readonly string[];
  /** The test without its faulty parts. */
  readonly rest?: Pick<Scenario, 'outline'>;
}

/** A test that fails at the first of the faults, and runs nothing. */
export function refused({ text, faults, warnings = [], hints = [], rest }: Refusal): Scenario {
  const [first] = faults as [PageFault];
  // A fault such as "nothing to run" may quote a warning, which must not be shown twice.
  const isNew = ({ line, message }: Finding): boolean =>
    line !== first.line || !first.message.includes(message);
  return {
    text,
    outline() {
      const outline = rest?.outline();
      return { ...outline, findings: [...faults, ...(outline?.findings ?? []).filter(isNew)] };
    },
    unpack: () => undefined,
    async play({ findings }) {
      for (const { line, message } of warnings.filter(isNew)) findings.warn(line, message);
      findings.hint(...hints);
      findings.fail(first.line, first);
    },
  };
}
