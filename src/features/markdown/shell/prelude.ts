// Shell code that runs just ahead of a page's command.
import type { ShellReport } from './driver';

/** A command that ends as the last one did, in `$?` and in `PIPESTATUS`, and fires no trap. */
function endingLike({ status, pipeline }: ShellReport): string {
  const statuses = pipeline.length > 0 ? pipeline : [status];
  const exits = statuses.map((one) => `(exit ${one})`).join(' | ');
  const wasNegated = status === 0 ? statuses.at(-1) !== 0 : statuses.every((one) => one === 0);
  if (wasNegated) return `! ${exits};`;
  return status === 0 ? `${exits};` : `${exits} && :;`;
}

/** Restores `$?`, `PIPESTATUS` and `set -x`, which the driver changes between two commands. */
export function inContext(command: string, last: ShellReport, definitions: string): string {
  // Restoring a status costs a subshell, so it is done only for a command that reads one.
  const asks = command.includes('PIPESTATUS') || (last.status !== 0 && /\$\{?\?/.test(command));
  const context = [
    definitions,
    last.shell === 'tracing' ? 'set -x; : "${__ts_last-}";' : '',
    asks ? endingLike(last) : '',
  ].join('');
  return context ? `{ ${context} } 2>/dev/null; ${command}` : command;
}

const HARMLESS_FLAGS = '-y|--yes|--no|--no-install|--offline|--';
const CALL = /\bnpx(?: +-[\w-]*)* +([\w.-]+)/g;

/**
 * Commands that make `npx NAME` run the program under test, as it would in the user's project.
 * In a new directory the real npx would fetch whatever the registry has of that name, and run it.
 */
export function localNpx(command: string, isUnderTest: (name: string) => boolean): string {
  const names = Array.from(command.matchAll(CALL), ([, name = '']) => name).filter(isUnderTest);
  if (names.length === 0) return '';
  const cases = [
    `${HARMLESS_FLAGS}) __ts_flags=$((__ts_flags + 1))`,
    `${names.join('|')}) shift $__ts_flags; "$@"; return`,
    '*) break',
  ];
  const scan = `for __ts_word; do case $__ts_word in ${cases.join(';; ')};; esac; done`;
  return `npx() { __ts_flags=0; ${scan}; command npx "$@"; };`;
}
