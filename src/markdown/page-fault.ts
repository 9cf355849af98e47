import { Fault } from '../engine/errors';
import type { Scenario } from '../engine/lifecycle/scenario';

/** A mistake in a page, at one of its lines. */
export class PageFault extends Fault {
  constructor(
    readonly line: number,
    message: string,
  ) {
    super(message);
  }
}

/** The scenario that `open` makes, or one that fails at the line where it found a mistake. */
export function unlessFaulty(text: Buffer, open: () => Scenario): Scenario {
  try {
    return open();
  } catch (fault) {
    if (!(fault instanceof PageFault)) throw fault;
    return {
      text,
      outline: () => ({ findings: [fault] }),
      unpack: () => undefined,
      play: async (script) => script.findings.fail(fault.line, fault),
      save: () => false,
    };
  }
}
