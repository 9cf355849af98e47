// An engine passes on neither signals nor how a program died, and its own failures look like a
// program's. So a shell in the container runs each program, and reports in files that we share.

import fs from 'node:fs';
import os from 'node:os';
import type { Launch } from '../../core/process/executor';
import type { Exit } from '../../core/process/exit';
import { shellQuote } from '../../util/shell-quote';

const SURVIVE = 'trap : HUP INT QUIT TERM';
const RUN = `${SURVIVE}; /bin/sh "$0.sh" $$; echo $? >"$0.status"`;

/** The script for that shell, whose `$0` is what the names of the call's files start with. */
export function wrapper({ terminal }: Pick<Launch, 'terminal'>): string {
  // From a file, since podman may lose the output of a program that leaves its own input unread.
  const fed = `{ cat "$0.in" 2>/dev/null 3>&- & } | { ${RUN}; }`;
  const run = terminal === 'all' || terminal === 'stdin' ? RUN : fed;
  // Only the shell's message tells a child that was killed from one that exited with 128 + N.
  return `${SURVIVE}; exec 3>&2 2>"$0.said"; ${run}`;
}

/** The engine sets a terminal's size only after it has started the command. */
const AWAIT_SIZE = `n=0; while [ "$(stty size)" = '0 0' ] && [ $((n += 1)) -lt 200 ]; do sleep 0.01; done 2>/dev/null`;

export interface Pids {
  readonly program: number;
  readonly group: number;
}

export class CallFiles {
  constructor(readonly stem: string) {}

  /** The script keeps secrets off the engine's command line. `env` passes names that sh would drop. */
  write(launch: Launch, envProgram: string, redirections: string): void {
    const { file, args, cwd, env, terminal } = launch;
    const variables = Object.entries(env).map(([name, value]) => `${name}=${value}`);
    // env would take a path with an equals sign for one more variable.
    const program = file.includes('=') ? ['/bin/sh', '-c', 'exec "$0" "$@"', file] : [file];
    const lines = [
      'exec 2>&3 3>&-',
      `cd ${shellQuote(cwd)} || exit`,
      ...(terminal ? [AWAIT_SIZE] : []),
      `echo $$ $1 >${shellQuote(`${this.stem}.pids`)}`,
      `exec ${shellQuote(envProgram, '-i', '--', ...variables, ...program, ...args)} ${redirections}`,
    ];
    fs.writeFileSync(`${this.stem}.in`, launch.stdin);
    fs.writeFileSync(`${this.stem}.sh`, `${lines.join('\n')}\n`);
  }

  /** Undefined until the program has started. */
  get pids(): Pids | undefined {
    const [, program, group] = /^(\d+) (\d+)\n/.exec(this.#read('pids')) ?? [];
    return program ? { program: Number(program), group: Number(group) } : undefined;
  }

  /** Undefined if the shell was killed before it wrote the status. */
  exit(sent: ReadonlySet<NodeJS.Signals>): Exit | undefined {
    const status = this.#read('status');
    return status ? exitFrom(Number(status), this.#read('said') !== '', sent) : undefined;
  }

  remove(): void {
    for (const ending of ['sh', 'in', 'pids', 'said', 'status']) {
      fs.rmSync(`${this.stem}.${ending}`, { force: true });
    }
  }

  #read(ending: string): string {
    const file = `${this.stem}.${ending}`;
    return fs.existsSync(file) ? fs.readFileSync(file, 'utf8') : '';
  }
}

/** Shells are silent about SIGINT and SIGPIPE, which therefore count only if we sent them. */
export function exitFrom(status: number, hasMessage: boolean, sent: ReadonlySet<string>): Exit {
  const names = Object.keys(os.constants.signals) as NodeJS.Signals[];
  const signal = names.find((name) => os.constants.signals[name] === status - 128);
  const isSilent = signal === 'SIGINT' || signal === 'SIGPIPE';
  const wasKilled = signal && (isSilent ? sent.has(signal) : hasMessage);
  return wasKilled ? { code: null, signal } : { code: status, signal: null };
}
