// The shell's side of a call that another program makes. Starting Node to pass the call on would
// cost as much as the call, and a shell has no sockets. So it only gives its process id, the
// shim server reads the rest from /proc, and the shell then runs the steps that it is sent.

import { shellQuote } from '../../../util/shell-quote';

/** In the shim server's folder: a named pipe for lines of a process id, or of one and a signal. */
export const REQUESTS = 'requests';
/** A waiting shim keeps its input here, and reads steps from a pipe that a here-document made. */
export const INPUT_FD = 9;
const RESTORE_INPUT = `<&${INPUT_FD} ${INPUT_FD}<&-`;
export const FORWARDED = ['HUP', 'INT', 'QUIT', 'TERM', 'ALRM', 'USR1', 'USR2', 'PIPE', 'WINCH'];

/** Falls through if the call must run cold. `dir` is quoted. */
export function askForWorker(dir: string): string {
  const requests = `${dir}/${REQUESTS}`;
  const fd = (number: number): string => `/proc/self/fd/${number}`;
  const traps = FORWARDED.map((name) => `trap '(__ts_tell ${name})' ${name}`).join('; ');
  return `if [ -p ${requests} ] && [ -e ${fd(0)} ] && [ ! -e ${fd(INPUT_FD)} ]; then
  __ts_show() { /bin/cat /proc/self/environ >${dir}/$$; }
  __ts_tell() { echo $$ "$@" 1<>${requests}; }
  exec ${INPUT_FD}<&0
  command exec <<END
END
  if [ -p ${fd(0)} ] && command exec <>${fd(0)}; then
    ${traps}
    if __ts_tell; then
      while :; do read -r __ts_step && eval "$__ts_step"; done
    fi
  fi
  exec ${RESTORE_INPUT}
fi
`;
}

const RESETTING = '/usr/bin/env --default-signal';

export const STEP = {
  runCold: 'break',
  /** In a subshell, since the shim's own descriptors are being looked at. */
  showVariables: '(exec 2>/dev/null; __ts_show && __ts_tell) || break',
  /** A shell cannot trap a signal that it was started to ignore, as a background job is. */
  startAgain: `${RESETTING} true 2>/dev/null && exec ${RESETTING} /bin/sh "$0" "$@" ${RESTORE_INPUT}; break`,
  /** A step is one line, so a command with a newline falls back on the shim's own. */
  exec: (command: readonly string[]): string =>
    command.join().includes('\n')
      ? 'break'
      : `exec ${shellQuote(...command)} "$@" ${RESTORE_INPUT}`,
  exit: (code: number): string => `exit ${code}`,
  die: (signal: string): string =>
    `trap - ${FORWARDED.join(' ')}; kill -s ${signal.slice(3)} $$; exit 1`,
  /** Moves a file's offset, which the shim shares with its caller and the worker does not. */
  advance: (fd: number, bytes: number): string =>
    fd === INPUT_FD
      ? `command -p dd bs=1 count=0 skip=${bytes} <&${INPUT_FD} 2>/dev/null`
      : `command -p dd bs=1 count=0 conv=notrunc seek=${bytes} </dev/null >&${fd} 2>/dev/null`,
};
