// Hints and warnings for what pages take from other tools.
import type { Rule } from '../../diagnoses/rule';
import type { Ran } from './failed-command';

/** For a page that failed, or was refused, without a dialect. */
export const missingDialect: Rule<{ readonly namedLike?: string }> = {
  name: 'missing-dialect',
  check: ({ namedLike: tool }) =>
    tool &&
    `this page is named like ${tool}'s; to run it just as ${tool} does, use -dialect ${tool}, or the dialect param`,
};

const joinedCommands: Rule<{ readonly body: readonly string[] }> = {
  name: 'joined-commands',
  check: ({ body }) =>
    body.filter((line) => line.startsWith('$ ')).length > 1
      ? 'tryscript joins all the "$ " lines of a fence into one command; give each a fence of its own'
      : undefined,
};

const noFinalNewline: Rule<Ran> = {
  name: 'no-final-newline',
  check: ({ stdout, stderr }) =>
    [stdout, stderr].some((output) => output.length > 0 && output.at(-1) !== 0x0a)
      ? 'the output does not end in a newline, which tryscript expects after every line; add "; echo" to the command'
      : undefined,
};

export const TRYSCRIPT_HINTS: readonly Rule<Ran & { readonly body: readonly string[] }>[] = [
  joinedCommands,
  noFinalNewline,
];

export const missingFolder: Rule<{ readonly missing: string | undefined }> = {
  name: 'missing-folder',
  check: ({ missing }) => missing && `"path" names ${missing}, which does not exist`,
};

/** For a hook whose status the other tool ignores. */
export const failedHook: Rule<{ readonly name: string; readonly status: number }> = {
  name: 'failed-hook',
  check: ({ name, status }) =>
    status === 0 ? undefined : `the page's ${name} hook had ended with exit status ${status}`,
};

interface Subcommand {
  readonly source: string;
  readonly status: number;
  readonly stderr: string;
}

/** slightish takes only the stdout of a `$(command)`. */
export const SUBCOMMAND_WARNINGS: readonly Rule<Subcommand>[] = [
  {
    name: 'subcommand-stderr',
    check: ({ source, stderr }) =>
      stderr
        ? `${source} wrote to stderr, which is ignored: ${stderr.split('\n', 1)[0]?.slice(0, 200)}; add 2>&1 or 2>/dev/null to it`
        : undefined,
  },
  {
    name: 'subcommand-status',
    check: ({ source, status }) =>
      status === 0 ? undefined : `${source} ended with exit status ${status}`,
  },
];
