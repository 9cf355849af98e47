// The shell's side of a connection. It reports on stdout and on stderr that it is idle, waits for
// a line on the `bell` pipe, and runs the command that it then finds in the `request` file.

import os from 'node:os';
import type { Exit } from '../../../core/process/exit';
import { shellQuote } from '../../../util/shell-quote';
import type { ShellProgram } from './find-shell';
import { saveValues } from './secret-values';

export interface DriverFiles {
  readonly bell: string;
  /** Emptied by the shell once it has read it. */
  readonly request: string;
  /** Commands that bring a new shell to where this one was after its last command. */
  readonly state: string;
  /** The values of the watched variables, each followed by NUL. */
  readonly values: string;
}

export interface DriverOptions {
  readonly shell: ShellProgram;
  readonly files: DriverFiles;
  /** Marks a report. No command prints it by chance. */
  readonly token: string;
  readonly watched: readonly string[];
  readonly hasNamedPipes: boolean;
}

export interface ShellReport {
  readonly status: number;
  readonly shell: 'idle' | 'tracing' | 'gone';
  /** Bash's `PIPESTATUS`. */
  readonly pipeline: readonly number[];
}

/** A report is the mark, the initial of the shell's state, the status, `PIPESTATUS`, and this. */
export const REPORT_END = ';';

// The control character keeps the driver's own text, which `set` and `ps` print, from matching.
export const reportMark = (token: string): Buffer => Buffer.from(`\x01${token}`);

export function parseReport(text: string): ShellReport {
  const shell = text.startsWith('g') ? 'gone' : text.startsWith('t') ? 'tracing' : 'idle';
  const [status = 0, ...pipeline] = (text.match(/\d+/g) ?? []).map(Number);
  return { status, shell, pipeline };
}

/** The `$?` that a shell would give for this exit. */
export const shellStatus = (exit: Exit | undefined): number =>
  exit?.signal ? 128 + os.constants.signals[exit.signal] : (exit?.code ?? 1);

export const isShellName = (name: string): boolean => /^[A-Za-z_]\w*$/.test(name);

// When `eval` returns, `$_` and `PIPESTATUS` are its own, and a failure fires the ERR trap again.
// So a line that saves them is appended to the command, inside the `eval`. It is left out if the
// command does not parse, which could swallow it, or if `set -v` would print it. An empty line
// comes first, since after a syntax error in an inner `eval` bash misreads the next line's `{`.
const NOTE_ENDING = '{ __ts_status=$? __ts_last=$_ __ts_pipeline=${PIPESTATUS[@]}; } 2>/dev/null';
// Plain patterns, since bash 3.2 cannot parse others unless they are turned on.
const SETS_VERBOSE = ['set\\ -v', 'set\\ -?v', 'set\\ -??v', 'o\\ verbose'];
const IS_QUIET = `[[ $- != *v* ${SETS_VERBOSE.map((text) => `&& $__ts_command != *${text}*`).join(' ')} ]]`;
const PARSES = `eval $'if ((0)); then :\\n'"$__ts_command"$'\\nfi' 2>/dev/null`;

const KINDS = {
  bash: {
    // Out of the way of the descriptors that commands choose, and under any limit that Node runs with.
    out: 28,
    err: 29,
    flags: ['--norc'],
    prelude: 'shopt -s expand_aliases',
    builtin: 'builtin',
    prepare: `if ${IS_QUIET} && ${PARSES}; then __ts_command+=$'\\n\\n''${NOTE_ENDING}'; fi; builtin export -n __ts_command __ts_last`,
    evaluate: 'builtin eval',
    // In bash 3.2, `declare -p` does not say what is exported.
    definitions: ['shopt -p', 'declare -p', 'export -p', 'declare -f', 'alias -p'],
    // There, `set +o posix` turns aliases off.
    options: ['set +o', 'shopt -p expand_aliases'],
  },
  sh: {
    out: 8,
    err: 9,
    flags: [],
    prelude: ':',
    builtin: 'command',
    prepare: ':',
    // Without `command`, a syntax error would end the shell.
    evaluate: 'command eval',
    definitions: ['set', 'export -p'],
    options: ['set +o'],
  },
} as const;

/** The content of the request file. */
export function request(shell: ShellProgram, command: string, mergesStreams: boolean): string {
  const { out, err } = KINDS[shell.kind];
  return `__ts_command=${shellQuote(command)} __ts_stderr=${mergesStreams ? out : err}\n`;
}

function report({ shell, token }: DriverOptions, condition: string): string {
  const { out, err, builtin } = KINDS[shell.kind];
  const print = `${builtin} printf '\\001%s%s %s${REPORT_END}' ${token}${condition} "$__ts_status" "\${__ts_pipeline-}"`;
  return `${print} >&${out}; ${print} >&${err}`;
}

function saveState({ shell, files }: DriverOptions): string {
  const { builtin, definitions, options } = KINDS[shell.kind];
  const dump = [...definitions, `printf '%s' 'command cd "$PWD" || command cd .; umask '`, 'umask'];
  const state = [...dump, ...options].map((command) => `${builtin} ${command};`).join(' ');
  const file = shellQuote(files.state);
  // Truncated separately, since ext4 flushes a file that is truncated and written in one open.
  return `{ ${builtin} printf '' >|${file}; { ${state} } >>${file}; } || :`;
}

/** On one line and in no function, so that commands run at line 1 and at the top level. */
function commandLoop(options: DriverOptions): string {
  const { out, err, prelude, builtin, prepare, evaluate } = KINDS[options.shell.kind];
  const requestFile = shellQuote(options.files.request);
  // These hold for one command, so `exec >file` cannot cut the connection.
  const streams = `</dev/null >&${out} 2>&"$__ts_stderr" ${out}>&- ${err}>&-`;
  const turn = [
    'case $- in *x*) __ts_shell=t;; *) __ts_shell=i;; esac',
    `${builtin} set +x`,
    saveValues({ names: options.watched, file: options.files.values }, builtin),
    report(options, '"$__ts_shell"'),
    // After the report, so that it overlaps with our checking of the output.
    saveState(options),
    // With no named pipes the bell is a plain file, which has to be polled.
    `until ${builtin} read -r __ts_bell; do command -p sleep 0.02 || :; done`,
    // Under `set -a` the command's text would get into its own environment.
    `case $- in *a*) set +a; . ${requestFile}; set -a;; *) . ${requestFile};; esac`,
    `: >|${requestFile}`,
    prepare,
    'unset __ts_status __ts_pipeline',
    // The inner loop takes a stray `break` or `continue`.
    `for __ts_once in 1; do : "\${__ts_last-}"; { ${evaluate} "$__ts_command"; } ${streams}; done`,
  ];
  const listen = `exec <>${shellQuote(options.files.bell)} || exit`;
  return `${prelude}; ${listen}; while __ts_status=\${__ts_status-$?}; do ${turn.join('; ')}; done`;
}

/**
 * The arguments for an outer shell, which reports the end of the inner one.
 * The end of the output would not tell, since a background process may hold it open.
 */
export function driverArguments(options: DriverOptions): string[] {
  const { shell, files, hasNamedPipes } = options;
  const { out, err, flags } = KINDS[shell.kind];
  const outer = [
    `exec ${out}>&1 ${err}>&2 >/dev/null 2>&1`,
    ...(hasNamedPipes ? [`command -p mkfifo ${shellQuote(files.bell)}`] : []),
    `"$0" ${flags.join(' ')} -c "$1" ${shell.kind}`,
    '__ts_status=$?',
    report(options, 'g'),
  ];
  return [...flags, '-c', outer.join('; '), shell.path, commandLoop(options)];
}
