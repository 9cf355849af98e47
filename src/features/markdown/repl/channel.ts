// How input reaches a REPL: through a terminal, or through a named pipe.

import fs from 'node:fs';
import path from 'node:path';
import { Fault } from '../../../core/errors';
import type { Child } from '../../../core/process/child';
import { DEFAULT_TERMINAL_SIZE } from '../../../core/process/executor';
import type { Script } from '../../../core/script';
import { toBuffer } from '../../../util/bytes';
import { delay, settlesWithin } from '../../../util/clock';
import { errorCode } from '../../../util/errors';
import { removeTree } from '../../../util/remove-tree';
import { shellQuote } from '../../../util/shell-quote';
import { hasNamedPipes } from '../shell/connection';
import { type PageShell, STOP_GRACE_MS } from '../shell/runner';

export interface ReplChannel {
  readonly child: Child;
  send(line: string): Promise<void>;
  /** Ends the input, and soon after the program. Tells whether that ended by itself. */
  close(): Promise<boolean>;
}

const END_OF_INPUT = Buffer.of(4);
const PATIENCE_MS = 1000;
const POLL_MS = 5;
// With TERM=dumb, a line editor shows no colours or suggestions.
const PLAIN_TERMINAL = 'export TERM="${TERM:-dumb}"';

async function end(child: Child): Promise<boolean> {
  const hasEnded = await settlesWithin(child.finish(), PATIENCE_MS);
  if (!hasEnded) await child.stop('SIGTERM', STOP_GRACE_MS);
  return hasEnded;
}

/** `pipe` merges stderr into stdout, and `pipes` keeps them apart. */
export async function openChannel(
  script: Script,
  shell: PageShell,
  command: string,
  kind: 'terminal' | 'pipe' | 'pipes',
): Promise<ReplChannel> {
  if (kind !== 'terminal')
    return openPipe(script, shell, kind === 'pipe' ? `exec 2>&1; ${command}` : command);
  const connections = { terminal: 'all', terminalSize: DEFAULT_TERMINAL_SIZE } as const;
  const child = await shell.start(`${PLAIN_TERMINAL}; ${command}`, connections);
  return {
    child,
    send: async (line) => void child.type(toBuffer(`${line}\r`)),
    close() {
      child.type(END_OF_INPUT);
      return end(child);
    },
  };
}

async function openPipe(script: Script, shell: PageShell, command: string): Promise<ReplChannel> {
  if (!hasNamedPipes(script.settings))
    throw new Fault('pty=false needs named pipes, which there are none of here');
  // Beside the work directory, where commands do not see it.
  const dir = fs.mkdtempSync(path.join(path.dirname(script.workDir), '.repl-'));
  const pipe = path.join(dir, 'input');
  const listen = `command -p mkfifo ${shellQuote(pipe)} && exec <${shellQuote(pipe)} || exit`;
  const child = await shell.start(`${listen}; ${PLAIN_TERMINAL}; ${command}`, {});
  /** Repeats a call that fails with one of `codes`, for as long as the program lives. */
  const persist = async (codes: string[], call: () => number): Promise<number | undefined> => {
    while (!child.exit) {
      try {
        return call();
      } catch (error) {
        if (!codes.includes(errorCode(error) ?? '')) throw error;
        await delay(POLL_MS, script.steps.signal);
      }
    }
    return undefined;
  };
  const { O_WRONLY, O_NONBLOCK } = fs.constants;
  const fd = await persist(['ENOENT', 'ENXIO'], () =>
    fs.openSync(pipe, O_WRONLY | O_NONBLOCK),
  ).finally(() => removeTree(dir));
  return {
    child,
    async send(line) {
      for (let rest = toBuffer(`${line}\n`); fd !== undefined && rest.length > 0; ) {
        rest = rest.subarray(
          (await persist(['EAGAIN', 'EPIPE'], () => fs.writeSync(fd, rest))) ?? rest.length,
        );
      }
    },
    close() {
      if (fd !== undefined) fs.closeSync(fd);
      return end(child);
    },
  };
}
