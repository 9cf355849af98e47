// What a fence of commands holds. Indexes count the lines of the fence, from 0.
import type { Finding } from '../../../core/scenario';
import type { ExpectedLine } from '../../match/line-edits';
import { regexpFault } from '../../match/regexp';
import type { Syntax } from '../../match/syntax';
import { parseTemplate } from '../../match/template';
import type { ConsoleOptions } from '../page/fence-info';
import type { Fence } from '../page/parse-page';
import { PageFault } from '../page-fault';
import type { ShellResult } from '../shell/runner';

/** A command and what it should give. */
export interface PageCommand {
  /** In the page, from 1. */
  readonly line: number;
  readonly text: string;
  /** Of its last continuation line. */
  readonly endIndex: number;
  /** Of the last line that belongs to it and is not blank. */
  readonly lastIndex: number;
  readonly stdout: readonly ExpectedLine[];
  /** Undefined if the fence has no `!` line for it. Stderr is then merged into stdout. */
  readonly stderr: readonly ExpectedLine[] | undefined;
  /** Undefined if any status passes. */
  readonly status: number | undefined;
  readonly statusLine: ExpectedLine | undefined;
}

export interface ConsoleFence {
  readonly fence: Fence;
  readonly options: ConsoleOptions;
  readonly commands: readonly PageCommand[];
}

/** A command that has run. */
export interface CommandRun {
  readonly command: PageCommand;
  readonly result: ShellResult;
}

export const isBlank = ({ text }: ExpectedLine): boolean => text.trim() === '';

export const statusIn = ({ text }: ExpectedLine): number => Number(/\d+/.exec(text)?.[0]);

export const withoutSign = ({ index, text }: ExpectedLine): ExpectedLine => ({
  index,
  text: text.slice(2),
});

export function withoutFinalBlanks(lines: readonly ExpectedLine[]): ExpectedLine[] {
  return lines.slice(0, lines.findLastIndex((line) => !isBlank(line)) + 1);
}

/** Throws if the fence expects stderr from a terminal, which has only one output. */
export function checked(parsed: ConsoleFence): ConsoleFence {
  const { fence, options, commands } = parsed;
  const [stderr] = commands.flatMap((command) => command.stderr ?? []);
  if (options.cmd === undefined || options.pty === false || !stderr) return parsed;
  const message = 'on a terminal stderr is part of the output; to tell it apart, add pty=false';
  throw new PageFault(fence.line + 1 + stderr.index, message);
}

/** The captures whose pattern is no regular expression, at which a run would fail. */
export function badPatterns(consoles: readonly ConsoleFence[], syntax: Syntax): Finding[] {
  const vocabulary = { constants: new Map(), patterns: new Map(), syntax };
  return consoles.flatMap(({ fence, commands }) =>
    commands
      .flatMap(({ stdout, stderr = [] }) => [...stdout, ...stderr])
      .filter(({ text }) => text.includes('{{'))
      .flatMap(({ index, text }) =>
        parseTemplate(text, vocabulary).parts.flatMap((part) => {
          if (part.kind !== 'capture') return [];
          const fault = regexpFault(part.regexp);
          return fault
            ? [{ line: fence.line + 1 + index, message: `in ${part.source}: ${fault}` }]
            : [];
        }),
      ),
  );
}
