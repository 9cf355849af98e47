// What becomes of a command once it has run: a pass, a failure with its hints, or an update.
import path from 'node:path';
import { Mismatch, Stale } from '../../../core/errors';
import type { Script } from '../../../core/script';
import { tryStat } from '../../../util/files';
import {
  COMMAND_HINTS,
  type FailedCommand,
  MESSAGE_BYTES,
  misplacedFile,
  NOT_RUN,
} from '../../diagnoses/page/failed-command';
import { TRYSCRIPT_HINTS } from '../../diagnoses/page/other-tool';
import { allMessages, firstMessage } from '../../diagnoses/rule';
import { visibleLines } from '../../match/output-lines';
import { textPart } from '../../match/template';
import { writeLine } from '../../match/write-line';
import type { Sandbox } from '../page/sandbox';
import { type Result, showOutput } from '../shell/runner';
import { statusProblem } from '../verdict';
import { asOne, type Run } from './joined';
import type { Recording } from './record';
import { type Referee, STREAMS, type Stream } from './referee';

interface Parts {
  readonly script: Pick<Script, 'file' | 'settings' | 'transcript' | 'findings'>;
  readonly sandbox: Sandbox;
  readonly referee: Referee;
  readonly recording: Recording;
  readonly cwd: string;
}

/** `runs` are compared as one. */
export async function settle(parts: Parts, given: readonly Run[]): Promise<void> {
  const { script, sandbox, referee, recording } = parts;
  const { tool } = sandbox.file.dialect;
  const runs = tool?.joinsOutputs ? given.map((run) => asOne([run])) : given;
  const whole = runs.length === 1 ? (runs[0] as Run) : asOne(runs);
  const { command, result } = whole;
  const isMeant = command.status !== 0 && command.status === result.status;
  const isRecordable =
    (isMeant || firstMessage(NOT_RUN, result).length === 0) &&
    STREAMS.every((stream) => referee.canDescribe(command[stream], result[stream]));
  const fits = (stream: Stream) => referee.fits(stream, command[stream] ?? [], result[stream]);
  if (script.settings.updateScripts && isRecordable) {
    showOutput(script, result);
    // Else each command gets its own lines, which then match as one too.
    const fitsAsOne = runs.length > 1 && (await fits('stdout')) && (await fits('stderr'));
    for (const run of fitsAsOne ? [whole] : runs) await recording.record(run);
    return;
  }
  const problems = await compare(parts, whole);
  if (problems.length === 0) {
    showOutput(script, result);
    if (script.settings.expand) await recording.record(whole);
    return;
  }
  script.findings.hint(...hintsFor(parts, whole));
  const mendable = isRecordable && !sandbox.contents.objection(recording.transcript.fence);
  throw new (mendable ? Stale : Mismatch)(problems.join('; '));
}

async function compare({ script, referee }: Parts, { command, result }: Run): Promise<string[]> {
  const problems = statusProblem(result.status, command.status);
  // The reason for it may lie in lines that the diff leaves to a wildcard.
  if (problems.length > 0) showOutput(script, result);
  const place = `${script.file}:${command.line}`;
  for (const stream of STREAMS) {
    const expected = command[stream];
    const label = command.stderr ? stream : 'output';
    if (!expected || (await referee.check(stream, { label, place }, expected, result[stream])))
      continue;
    problems.push(`${label} differs from the page`);
  }
  return problems;
}

const startOf = ({ stdout, stderr }: Result): string[] =>
  [stdout, stderr].flatMap((data) => visibleLines(data.subarray(0, MESSAGE_BYTES)));

function hintsFor({ sandbox, referee, recording, cwd }: Parts, { command, result }: Run): string[] {
  const { fence } = recording.transcript;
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
    asOutput: (line) => writeLine([textPart(line.trimEnd())], referee.vocabulary),
    liesBesidePage: (file) => !tool && isIn(sandbox.root, file) && !isIn(cwd, file),
  };
  const misplaced = firstMessage([misplacedFile], failed);
  return [
    ...(misplaced.length > 0 ? misplaced : allMessages(COMMAND_HINTS, failed)),
    ...(tool?.accepts ? allMessages(TRYSCRIPT_HINTS, { ...fence, ...result }) : []),
  ];
}
