import { cmpenvJSON, cmpregex } from './compare';
import { defer } from './defer';
import { as, at, git } from './git';
import { http } from './http';
import { ptyRun, ptyStart, send } from './terminal';
import { env2upper, expandenv, stdout2env } from './variables';
import { waitFor } from './wait-for';

/** Ready-made project commands, for the `cmds` param. */
export const commands = {
  as,
  at,
  cmpenvJSON,
  cmpregex,
  defer,
  env2upper,
  expandenv,
  http,
  'pty-run': ptyRun,
  'pty-start': ptyStart,
  send,
  stdout2env,
  'wait-for': waitFor,
};

// The rules know what these do, and `-check` may ask them about their usage. Not enumerable, so that
// a project's copy with a `run` of its own is not taken for one of them.
for (const command of Object.values(commands)) {
  Object.defineProperty(command, Symbol.for('testscript.ready-made'), { value: true });
}

/** Ready-made project conditions, for the `conditions` param. */
export const conditions = { git };

export default { commands, conditions };
