import { cmpenvJSON, cmpregex } from './compare';
import { defer } from './defer';
import { as, at, git } from './git';
import { http } from './http';
import { ptyRun, ptyStart, send } from './terminal';
import { env2upper, expandenv, stdout2env } from './variables';
import { waitFor } from './wait-for';

/** Commands that use only the public `ts`, as a project's would. Every script has them. */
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

/** The same for conditions. */
export const conditions = { git };

export default { commands, conditions };
