/** Which spellings mean more than their text. `[..]`, `[NAME]` and a line `...` always do. */
export interface Syntax {
  /** A line between slashes is a regular expression. */
  readonly regexpLines: boolean;
  /** `{{name:*}}`, `{{name:/regexp/}}` and `{{name}}`. */
  readonly captures: boolean;
  /** A line that ends in ` (esc)` has backslash escapes. */
  readonly escapes: boolean;
  /** `[...]` is `[..]` within a line, and `...` as a line. */
  readonly bracketedEllipsis: boolean;
  /** `[??]` and `???` are `[..]` and `...` that wait to be filled in. */
  readonly unknowns: boolean;
  /** Three dots within a line are `[..]`. */
  readonly bareEllipsis: boolean;
  /** The lines that the file around the expected output would read as its own syntax. */
  readonly reserved: RegExp;
}

export const PAGE_SYNTAX: Syntax = {
  regexpLines: true,
  captures: true,
  escapes: true,
  bracketedEllipsis: true,
  unknowns: true,
  bareEllipsis: false,
  // A command, a continuation, stderr or a status.
  reserved: /^(?:[$>!](?:\s|$)|\?\s+\d+$|\[\d+\]$)/,
};
