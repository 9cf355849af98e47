import fs from 'node:fs';
import path from 'node:path';
import { UsageError } from '../../suite/validate';
import type { Bytes } from '../../util/bytes';
import { errorMessage } from '../../util/errors';
import { makeDirs, tryStat } from '../../util/files';
import { osCall } from '../../util/os-error';
import { landingPlace } from '../../util/paths';
import { writeAll } from '../stdio';
import type { ChosenReporters } from '.';
import type { MakeReporter, ReportContext, Reporter } from './reporter';

/** Adds to the reporter of standard output those that write files. */
export const withFiles =
  (shown: MakeReporter, files: ChosenReporters['files']): MakeReporter =>
  (context) => {
    const inFiles = files.map(({ file, make }) => toFile(file, make, context));
    const all = [shown(context), ...inFiles];
    const each =
      <Args extends unknown[]>(
        pick: (reporter: Reporter) => ((...args: Args) => void) | undefined,
      ) =>
      (...args: Args): void => {
        for (const reporter of all) pick(reporter)?.(...args);
      };
    return {
      started: each(({ started }) => started),
      ended: each(({ ended }) => ended),
      inOrder: each(({ inOrder }) => inOrder),
      failedLate: each(({ failedLate }) => failedLate),
      finished: each(({ finished }) => finished),
    };
  };

/** The file appears when the report is whole, so that nothing reads half of one, or the last run's. */
function toFile(
  file: string,
  make: MakeReporter,
  { suite, rerunCommand }: ReportContext,
): Reporter {
  const target = landingPlace(path.resolve(file));
  const attempt = (action: () => void): void => {
    try {
      osCall('open', file, action);
    } catch (error) {
      throw new UsageError(`cannot write the report: ${errorMessage(error)}`);
    }
  };
  if (
    /\.txtar$/i.test(file) ||
    suite.tests.some(({ absolutePath }) => landingPlace(absolutePath) === target)
  )
    throw new UsageError(`the report would overwrite the test ${file}`);
  const stats = tryStat(file);
  if (stats?.isDirectory() || /[/\\]$/.test(file))
    throw new UsageError(`cannot write the report: ${file} is a directory`);
  // A pipe or a device is written as it is, and so is the file behind /dev/stderr.
  const isReplaced = (stats?.isFile() ?? true) && !/^\/dev\/(?:std|fd\/)/.test(file);
  const draft = isReplaced ? `${target}.${process.pid}.tmp` : file;
  if (isReplaced)
    attempt(() => {
      makeDirs(path.dirname(target));
      fs.writeFileSync(draft, '');
      for (const old of [draft, target]) fs.rmSync(old, { force: true });
    });
  const pieces: Bytes[] = [];
  const reporter = make({
    suite,
    rerunCommand,
    isForFile: true,
    write: (data) => void pieces.push(data),
  });
  return {
    ...reporter,
    finished(outcomes, durationMs) {
      reporter.finished?.(outcomes, durationMs);
      attempt(() => {
        const fd = fs.openSync(draft, 'a');
        for (const piece of pieces) writeAll(fd, piece);
        fs.closeSync(fd);
        if (isReplaced) fs.renameSync(draft, target);
      });
    },
  };
}
