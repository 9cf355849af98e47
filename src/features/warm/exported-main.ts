// A program with `warm: true` is a module whose `main` our runner calls, in a new process too.

import path from 'node:path';
import { Fault } from '../../core/errors';
import type { ScriptHooks } from '../../core/hooks';
import { NO_MAIN } from './protocol';

/** The build puts it beside every bundle. */
export const RUNNER = path.join(__dirname, 'runner.js');

export const requireMain: ScriptHooks = {
  programEnded({ exit, stderr }, program) {
    if (exit?.code !== NO_MAIN.status || !stderr.bytes().includes(NO_MAIN.message)) return;
    throw new Fault(
      `${program} is declared warm, but its module exports no main function; with warm: 'reload' it needs none`,
    );
  },
};
