import type { ParsedScript } from '../parsed-script';
import type { FileRule } from '../rule';

export const noCommands: FileRule<ParsedScript> = {
  name: 'no-commands',
  check({ script, sections: [first], firstLine }) {
    if (/^[ \t\r]*[^#\s]/m.test(script)) return [];
    if (!first)
      return [
        {
          line: firstLine,
          message: 'the script has no commands, so it checks nothing; write some, or "skip" it',
        },
      ];
    const message =
      'the script has files but no commands; commands go above the first "-- name --" line';
    return [{ line: first.line, message }];
  },
};
