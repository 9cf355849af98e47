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
