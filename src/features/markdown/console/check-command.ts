// Checks a command that has run: it passes, fails with hints, or updates its fence.
import path from 'node:path';
import { Mismatch, Stale } from '../../../core/errors';
import type { Script } from '../../../core/script';
import { toBuffer } from '../../../util/bytes';
import { tryStat } from '../../../util/files';
import { allMessages, firstMessage } from '../../diagnoses/rule';
import { visibleLines } from '../../match/output-lines';
import { textPart } from '../../match/template';
import { writeLine } from '../../match/write-line';
import {
  COMMAND_HINTS,
  type FailedCommand,
  MESSAGE_BYTES,
  misplacedFile,
  NOT_RUN,
} from '../diagnoses/failed-command';
import { TRYSCRIPT_HINTS } from '../diagnoses/other-tool';
import type { Sandbox } from '../page/sandbox';
import { type ShellResult, showOutput, statusProblem } from '../shell/runner';
import type { CommandRun } from './console-fence';
import type { FenceUpdate } from './fence-update';
import { type OutputChecker, STREAMS, type StreamName } from './output-checker';

interface FenceRun {
  readonly script: Script;
  readonly sandbox: Sandbox;
  readonly checker: OutputChecker;
  readonly update: FenceUpdate;
  readonly cwd: string;
}

/** Several runs are compared as one, as in mdspec. */
export async function checkCommand(
  fenceRun: FenceRun,
  given: readonly CommandRun[],
): Promise<void> {
  const { script, sandbox, checker, update } = fenceRun;
  const { tool } = sandbox.file.dialect;
  const runs = tool?.joinsOutputs ? given.map((run) => joinRuns([run])) : given;
  const whole = runs.length === 1 ? (runs[0] as CommandRun) : joinRuns(runs);
  const { command, result } = whole;
  const expectsFailure = command.status !== 0 && command.status === result.status;
  const isRecordable =
    (expectsFailure || firstMessage(NOT_RUN, result).length === 0) &&
    STREAMS.every((stream) => checker.canDescribe(command[stream], result[stream]));
  const fits = (stream: StreamName) => checker.fits(stream, command[stream] ?? [], result[stream]);
  let hasMatched = false;
  await script.settings.onMismatch({
    async verify() {
      const problems = await compare(fenceRun, whole);
      hasMatched = problems.length === 0;
      if (hasMatched) return showOutput(script, result);
      script.findings.hint(...hintsFor(fenceRun, whole));
      const isUpdatable = isRecordable && !sandbox.contents.whyNotUpdatable(update.parsed.fence);
      throw new (isUpdatable ? Stale : Mismatch)(problems.join('; '));
    },
    canStore: () => isRecordable || hasMatched,
    async store() {
      if (!hasMatched) showOutput(script, result);
      // If the joined output differs, each command is updated with its own lines.
      const fitsAsOne = runs.length > 1 && (await fits('stdout')) && (await fits('stderr'));
      for (const run of fitsAsOne ? [whole] : runs) await update.record(run);
    },
  });
}

async function compare(
  { script, checker }: FenceRun,
  { command, result }: CommandRun,
): Promise<string[]> {
  const problems = statusProblem(result.status, command.status);
  // The cause of a wrong status may be in lines that a wildcard keeps out of the diff.
  if (problems.length > 0) showOutput(script, result);
  const place = `${script.file}:${command.line}`;
  for (const stream of STREAMS) {
    const expected = command[stream];
    const label = command.stderr ? stream : 'output';
    if (!expected || (await checker.check(stream, { label, place }, expected, result[stream])))
      continue;
    problems.push(`${label} differs from the page`);
  }
  return problems;
}

const startOf = ({ stdout, stderr }: ShellResult): string[] =>
  [stdout, stderr].flatMap((data) => visibleLines(data.subarray(0, MESSAGE_BYTES)));

function hintsFor(
  { sandbox, checker, update, cwd }: FenceRun,
  { command, result }: CommandRun,
): string[] {
  const { fence } = update.parsed;
  const { tool } = sandbox.file.dialect;
  const first = command.line - fence.line;
  const outputIndexes = new Set(command.stdout.map(({ index }) => index));
  const isIn = (dir: string, file: string): boolean => !!tryStat(path.join(dir, file));
  const failed: FailedCommand = {
    ...result,
    text: command.text,
    syntax: fence.body
      .slice(first, command.lastIndex + 1)
      .filter((_, offset) => !outputIndexes.has(first + offset)),
    expected: command.stdout.map(({ text }) => text),
    printed: new Set(startOf(result)),
    asOutput: (line) => writeLine([textPart(line.trimEnd())], checker.vocabulary),
    liesBesidePage: (file) => !tool && isIn(sandbox.root, file) && !isIn(cwd, file),
  };
  const misplaced = firstMessage([misplacedFile], failed);
  return [
    ...(misplaced.length > 0 ? misplaced : allMessages(COMMAND_HINTS, failed)),
    ...(tool?.accepts ? allMessages(TRYSCRIPT_HINTS, { ...fence, ...result }) : []),
  ];
}

const BLANKS = Buffer.from(' \t\r\n');

/** With no blanks at the end but one newline. */
function asLines(output: Buffer): Buffer[] {
  const end = output.findLastIndex((byte) => !BLANKS.includes(byte)) + 1;
  return end === 0 ? [] : [output.subarray(0, end), Buffer.from('\n')];
}

/** Joins commands as mdspec compares them. It drops blank lines from stderr. */
function joinRuns(runs: readonly CommandRun[]): CommandRun {
  const [first, last] = [runs[0], runs.at(-1)] as [CommandRun, CommandRun];
  const stdout =
    runs.length === 1
      ? first.result.stdout
      : Buffer.concat(runs.flatMap(({ result }) => asLines(result.stdout)));
  const stderr = runs.flatMap(({ result }) => visibleLines(result.stderr)).filter(Boolean);
  return {
    command: {
      ...last.command,
      line: first.command.line,
      endIndex: first.command.endIndex,
      stdout: runs.flatMap(({ command }) => command.stdout),
      stderr: runs.flatMap(({ command }) => command.stderr ?? []),
    },
    result: {
      stdout,
      stderr: toBuffer(stderr.map((line) => `${line}\n`).join('')),
      status: last.result.status,
    },
  };
}
