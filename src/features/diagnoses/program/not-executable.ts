// A file on PATH that a search passes over, so that another program of its name runs.

import path from 'node:path';
import type { ScriptHooks } from '../../../core/hooks';
import {
  candidates,
  findProgram,
  readHeader,
  type SearchContext,
} from '../../../core/process/executable';
import type { Script } from '../../../core/script';
import { tryStat } from '../../../util/files';
import { isWithin, tryList } from '../../../util/paths';
import { allMessages, type Rule } from '../rule';

export interface OnPath {
  readonly file: string;
  readonly isExecutable: boolean;
  /** The text of the script's commands, which may show that the file's mode is meant. */
  readonly script: string;
}

export const notExecutable: Rule<OnPath> = {
  name: 'not-executable',
  check({ file, isExecutable, script }) {
    const denials = script.match(/\bchmod +(?:[0246]{3,4}|a?-x) .*/g) ?? [];
    if (isExecutable || denials.some((line) => line.includes(path.basename(file))))
      return undefined;
    return `${file} is on PATH but is passed over, since it is not executable; "chmod 755" it first`;
  },
};

const isExecutable = (file: string): boolean => ((tryStat(file)?.mode ?? 0) & 0o111) !== 0;

/** A script that would stand in for a program further along PATH. */
function isStub(file: string, context: SearchContext): boolean {
  if (isExecutable(file) || readHeader(file)?.toString('latin1', 0, 2) !== '#!') return false;
  return findProgram(path.basename(file), context) !== undefined;
}

export function notExecutableHooks(script: Script): ScriptHooks {
  if (process.platform === 'win32') return {};
  const { workDir, processes, steps, findings, settings } = script;
  /** With the first line at which each could have mattered. */
  const stubs = new Map<string, number>();
  const reported = new Set<string>();
  const report = (file: string, line: number): void => {
    if (reported.has(file)) return;
    reported.add(file);
    const onPath = {
      file,
      isExecutable: isExecutable(file),
      script: script.archive?.commands ?? '',
    };
    findings.warn(line, ...allMessages([notExecutable], onPath));
  };
  return {
    searched(program, found) {
      // A container's PATH names its own folders.
      if (settings.container !== undefined) return;
      const { cwd, getenv } = processes.searchContext;
      for (const candidate of candidates(program, getenv)) {
        const file = path.resolve(cwd, candidate);
        if (file === found) return;
        if (tryStat(file)?.isFile()) report(file, steps.line.number);
      }
    },
    // A program may start others, so any stub that the script has put on PATH could matter.
    programStarting() {
      const context = processes.searchContext;
      const searchPath = context.getenv('PATH');
      if (!searchPath.includes(workDir)) return;
      const isOwn = (dir: string): boolean => isWithin(workDir, path.resolve(context.cwd, dir));
      for (const dir of searchPath.split(path.delimiter).filter(isOwn)) {
        for (const file of tryList(dir).map(({ name }) => path.join(dir, name))) {
          if (!stubs.has(file) && isStub(file, context)) stubs.set(file, steps.line.number);
        }
      }
    },
    // Only now, since a later line may have been about to make it executable.
    cleanedUp() {
      for (const [file, line] of stubs) if (tryStat(file)) report(file, line);
    },
  };
}
