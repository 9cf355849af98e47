import type { Rule } from '../rule';
import { type ExaminedLine, patternOf } from './examined-line';

/** Patterns that are written to say "nothing was printed", and that match output all the same. */
export const notEmptiness: Rule<ExaminedLine> = {
  name: 'not-emptiness',
  check(line) {
    const { name, args, expects, around } = line;
    const pattern = expects === 'success' && args.length === 1 ? patternOf(line) : undefined;
    const advice = `to check that there is no output, write "! ${name} ."`;
    if (pattern?.raw === "''") return `an empty pattern matches anything; ${advice}`;
    const output = pattern?.value === '^$' ? around.stream(name) : undefined;
    if (!output?.length || output[0] === 0x0a || output.includes('\n\n')) return undefined;
    return `^$ matches after the final newline of any output, and ${name} has no blank line; ${advice}`;
  },
};
