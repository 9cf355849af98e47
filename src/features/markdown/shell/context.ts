import type { Report } from './driver';

/** A command that ends as the last one did, in `$?` and in `PIPESTATUS`, and springs no trap. */
function endingLike({ status, pipeline }: Report): string {
  const statuses = pipeline.length > 0 ? pipeline : [status];
  const exits = statuses.map((one) => `(exit ${one})`).join(' | ');
  const wasNegated = status === 0 ? statuses.at(-1) !== 0 : statuses.every((one) => one === 0);
  if (wasNegated) return `! ${exits};`;
  return status === 0 ? `${exits};` : `${exits} && :;`;
}

/** Gives a command back what the driver's own commands have disturbed since the last one. */
export function inContext(command: string, last: Report, definitions: string): string {
  // Each status takes a process, so only a command that asks gets them.
  const asks = command.includes('PIPESTATUS') || (last.status !== 0 && /\$\{?\?/.test(command));
  const context = [
    definitions,
    last.shell === 'tracing' ? 'set -x; : "${__ts_last-}";' : '',
    asks ? endingLike(last) : '',
  ].join('');
  return context ? `{ ${context} } 2>/dev/null; ${command}` : command;
}
