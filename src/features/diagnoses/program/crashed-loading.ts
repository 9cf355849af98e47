import type { Rule } from '../rule';

/** A program under test that has failed, on a line that lets it. */
export interface AcceptedFailure {
  readonly program: string;
  readonly args: readonly string[];
  readonly stderr: string;
  readonly workDir: string;
}

/** The last line of Node's report of an error that nothing caught. */
const UNCAUGHT = /^Node\.js v\d[\w.-]*\s*$/m;
const NOT_LOADED =
  /^\w*Error(?: \[\w+\])?: (Cannot find (?:module|package) '([^']+)'|Unknown file extension "\.[cm]?tsx?"|React is not defined|.* is not supported in strip-only mode)/m;

export const crashedLoading: Rule<AcceptedFailure> = {
  name: 'crashed-loading',
  check({ program, args, stderr, workDir }) {
    const [, error, missing] = (UNCAUGHT.test(stderr) && NOT_LOADED.exec(stderr)) || [];
    // A module that the script asked for, or brought, may be meant not to load.
    const isScripts =
      stderr.includes(workDir) || args.some((arg) => missing && arg.includes(missing));
    if (error === undefined || isScripts) return undefined;
    return `${program} failed only because its own code did not load (${error}); build it, install what it needs, or give it a loader such as tsx`;
  },
};
