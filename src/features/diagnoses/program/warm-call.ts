import type { Rule } from '../rule';

/** A hint for a script that fails, given how many of its calls were served by a waiting process. */
export const afterWarmCall: Rule<{ readonly calls: number }> = {
  name: 'after-warm-call',
  check: ({ calls }) =>
    calls > 0
      ? 'a program ran warm here; to rule that out, run again with -cold or TESTSCRIPT_COLD=1'
      : undefined,
};
