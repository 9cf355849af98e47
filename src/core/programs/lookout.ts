import path from 'node:path';
import { sharedHome } from '../../features/diagnoses/program/end';
import { passedOver } from '../../features/diagnoses/program/start';
import { allMessages } from '../../features/diagnoses/rule';
import { tryStat } from '../../util/files';
import { isWithin } from '../../util/paths';
import { tryList } from '../../util/paths-below';
import { readHeader } from '../process/executable';
import { candidates, findProgram, isBareName, type SearchContext } from '../process/lookup';
import type { Findings } from '../state/findings';
import type { Steps } from '../steps/steps';
import type { SharedHome } from './shared-home';

export interface LookoutParts {
  readonly workDir: string;
  /** Undefined unless the user is root. */
  readonly home: SharedHome | undefined;
  readonly steps: Pick<Steps, 'line'>;
  readonly findings: Pick<Findings, 'warn'>;
}

/** Looks at what surrounds a script's programs, for what makes them pass or fail by mistake. */
export class Lookout {
  /** The text of the script's commands, which may show that a file's mode is meant. */
  script = '';
  /** A time before its first program, by the clock that stamps files. */
  #startedAt = 0;
  /** Files that are not executable, with the first line at which that could have mattered. */
  readonly #stubs = new Map<string, number>();
  readonly #reported = new Set<string>();
  #lastStart: number | undefined;
  #usesSharedHome = false;
  #hasWarnedOfHome = false;

  constructor(private readonly parts: LookoutParts) {}

  /** Call after a search of PATH for `program`, with what that found. */
  searched(program: string, found: string | undefined, context: SearchContext): void {
    if (process.platform === 'win32' || !isBareName(program)) return;
    for (const candidate of candidates(program, context.getenv)) {
      const file = path.resolve(context.cwd, candidate);
      if (file === found) return;
      if (tryStat(file)?.isFile()) this.#report(file, this.parts.steps.line.number);
    }
  }

  /** A program may start others, so any stub that the script has put on PATH could matter. */
  starting(context: SearchContext): void {
    const { workDir, steps, home } = this.parts;
    if (home) this.#startedAt ||= tryStat(workDir)?.ctimeMs ?? 0;
    this.#lastStart = steps.line.number;
    this.#usesSharedHome ||= context.getenv('HOME') === home?.dir;
    if (this.#usesSharedHome) home?.enter(this);
    const searchPath = context.getenv('PATH');
    if (process.platform === 'win32' || !searchPath.includes(workDir)) return;
    for (const dir of searchPath
      .split(path.delimiter)
      .filter((one) => isWithin(workDir, path.resolve(context.cwd, one)))) {
      for (const { name } of tryList(dir)) {
        const file = path.join(dir, name);
        if (!this.#stubs.has(file) && isStub(file, context))
          this.#stubs.set(file, steps.line.number);
      }
    }
  }

  /** Call when a program has ended. */
  ended(line: number, depth: 'top' | 'all' = 'top'): void {
    const { home, findings } = this.parts;
    if (!home || !this.#usesSharedHome) return;
    const write = {
      changed: home.takeChange(this.#startedAt, depth),
      othersWereRunning: home.isCrowded,
    };
    if (!this.#hasWarnedOfHome) findings.warn(line, ...allMessages([sharedHome], write));
    this.#hasWarnedOfHome ||= write.changed !== undefined;
  }

  /** Call when all of the script's programs have ended. */
  finish(): void {
    if (this.#lastStart === undefined) return;
    this.ended(this.#lastStart, 'all');
    this.parts.home?.leave(this);
    // Only now, since a later line may have been about to make it executable.
    for (const [file, line] of this.#stubs) if (tryStat(file)) this.#report(file, line);
  }

  #report(file: string, line: number): void {
    if (this.#reported.has(file)) return;
    this.#reported.add(file);
    const { script } = this;
    this.parts.findings.warn(
      line,
      ...allMessages([passedOver], { file, isExecutable: isExecutable(file), script }),
    );
  }
}

const isExecutable = (file: string): boolean => ((tryStat(file)?.mode ?? 0) & 0o111) !== 0;

/** A script that would stand in for a program further along PATH. */
function isStub(file: string, context: SearchContext): boolean {
  if (isExecutable(file) || readHeader(file)?.toString('latin1', 0, 2) !== '#!') return false;
  return findProgram(path.basename(file), context) !== undefined;
}
