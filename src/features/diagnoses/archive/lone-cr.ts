import type { ParsedScript } from '../parsed-script';
import type { FileRule } from '../rule';

/** An editor shows it as a line of its own, but to a script it is a comment's rest or more arguments. */
export const commandBehindCR: FileRule<ParsedScript> = {
  name: 'command-behind-cr',
  check: (archive) =>
    (/\r[^\n]/.test(archive.script) ? archive.lines : []).flatMap(({ number, text }) => {
      const unquoted = /^\s*#/.test(text) ? text : text.replace(/'[^']*'/g, "''");
      const hidden = unquoted
        .trim()
        .split('\r')
        .slice(1)
        .map((rest) => archive.readLine(rest))
        .find((line) => line && line.kind !== 'unknown');
      if (!hidden) return [];
      const message = `the "${hidden.name}" after a carriage return never runs, since only a newline ends a line`;
      return [{ line: number, message }];
    }),
};
