import { MOST_CAPTURES, TOO_MANY_CAPTURES } from './matcher';
import { regexpFault } from './regexp';
import type { Template } from './template';

/** Why an expected line cannot match what it was meant to, if it cannot. */
export function templateFault({ parts, regexp }: Template): string | undefined {
  const captures = parts.filter((part) => part.kind === 'capture');
  if (captures.length > MOST_CAPTURES) return TOO_MANY_CAPTURES;
  for (const { source, regexp } of captures) {
    const fault = regexpFault(regexp);
    if (fault) return `in ${source}: ${fault}`;
  }
  const fault = regexp === undefined ? undefined : regexpFault(regexp);
  // Such a line is also plain text, and `/* a comment */` or `/usr/include/c++/` is meant so.
  return fault && !fault.includes('repetition') ? `in /${regexp}/: ${fault}` : undefined;
}
