/** Which wildcards a dialect has. All have the line `...`. */
export interface Syntax {
  /** `[..]` and `[NAME]`. */
  readonly brackets: boolean;
  /** A line between slashes is a regular expression. */
  readonly regexpLines: boolean;
  /** Such a line matches itself too, since it may be a path. */
  readonly regexpsAsText: boolean;
  /** `{{name}}` with no value yet is `{{name:*}}`. */
  readonly referencesCapture: boolean;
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
  /** So are `...` and `???` at the end of a line, also after mere indentation. */
  readonly finalEllipsis: boolean;
  /** A wildcard within a line may match nothing. */
  readonly emptyWildcards: boolean;
  /** The lines that the file around the expected output would read as its own syntax. */
  readonly reserved: RegExp;
}

export const PAGE_SYNTAX: Syntax = {
  brackets: true,
  regexpLines: true,
  regexpsAsText: true,
  referencesCapture: false,
  captures: true,
  escapes: true,
  bracketedEllipsis: true,
  unknowns: true,
  bareEllipsis: false,
  finalEllipsis: false,
  emptyWildcards: true,
  // A command, a continuation, stderr or a status.
  reserved: /^(?:[$>!](?:\s|$)|\?\s+\d+$|\[\d+\]$)/,
};

/** What `[CWD]`, `[ROOT]` and `[EXE]` stand for. */
export function constantsFor(workDir: string, root: string): Map<string, string> {
  const exe = process.platform === 'win32' ? '.exe' : '';
  return new Map(Object.entries({ CWD: workDir, ROOT: root, EXE: exe }));
}
