// The part of -watch that lives in a round's process.

import path from 'node:path';
import type { Program } from '../../core/process/programs';
import type { Outcome, TestCase } from '../../core/test-case';
import { MARKDOWN_EXTENSION } from '../../suite/find-files';
import type { Params, PathLike } from '../../suite/params';
import { asList, toAbsolutePath, toPath } from '../../suite/paths';
import { tryStat } from '../../util/files';
import { type Plan, ROUND_VARIABLE, type RoundReport, stampOf, type TestId } from './protocol';

const idOf = (test: TestCase): TestId => [test.absolutePath, test.name];

function fixturesOfPages(tests: readonly TestCase[], dialect: Params['dialect']): string[] {
  const files = new Set(tests.map(({ file }) => file).filter((it) => MARKDOWN_EXTENSION.test(it)));
  if (files.size === 0 || dialect === 'slightish') return [];
  const { Pages } = require('../markdown') as typeof import('../markdown');
  const pages = new Pages(dialect);
  return [...files].flatMap((file) => pages.fixturesOf(file));
}

export class Round {
  #sent: Promise<unknown> = Promise.resolve();

  private constructor(readonly plan: Plan) {}

  /** Undefined unless a watcher started this process. */
  static async join(): Promise<Round | undefined> {
    if (!process.send || !process.env[ROUND_VARIABLE]) return undefined;
    delete process.env[ROUND_VARIABLE];
    const orphaned = (): boolean => process.kill(process.pid, 'SIGHUP');
    if (!process.connected) orphaned();
    process.once('disconnect', orphaned);
    const plan = await new Promise<Plan>((resolve) => process.once('message', resolve));
    // A hook that waits for nothing should still end the process, as it does without -watch.
    process.channel?.unref();
    return new Round(plan);
  }

  /** `params` are located, and name the scripts that the arguments do. */
  dependsOn(params: Params, programs: readonly Program[], others: Others): void {
    const absolute = (files: readonly (PathLike | undefined)[]): string[] =>
      files.flatMap((file) => (file === undefined ? [] : [toAbsolutePath(file)]));
    const modules = programs
      .flatMap(({ nodeOptions }) => nodeOptions)
      .filter((word) => word.startsWith('file:') || path.isAbsolute(word));
    const inputs = {
      dir: params.dir && toPath(params.dir),
      files: params.files === undefined ? undefined : asList(params.files).map(toPath),
      dialect: params.dialect,
      entries: absolute([...programs.map((it) => it.path), ...modules, others.configFile]),
      fixtures: absolute([params.fixtures]),
      outputs: absolute([
        params.workdirRoot,
        ...others.outputs,
        process.env.NODE_V8_COVERAGE || undefined,
      ]),
    };
    this.#send({ kind: 'inputs', inputs });
  }

  /** The tests that the plan asks for, in its order. */
  choose(tests: readonly TestCase[], dialect: Params['dialect']): TestCase[] {
    const { files, failed, withFailed } = this.plan;
    this.#send({
      kind: 'found',
      tests: tests.map(idOf),
      fixtures: fixturesOfPages(tests, dialect),
    });
    const failures = new Set(failed.map((id) => JSON.stringify(id)));
    const failing = tests.filter((test) => failures.has(JSON.stringify(idOf(test))));
    // The tests of a series need those before them, so they stay together and in order.
    const groups = new Set(failing.map((test) => test.series ?? test));
    const hasFailed = (test: TestCase): boolean => groups.has(test.series ?? test);
    const chosen = tests.filter(
      (test) =>
        files === 'all' || files.includes(test.absolutePath) || (withFailed && hasFailed(test)),
    );
    return [...chosen.filter(hasFailed), ...chosen.filter((test) => !hasFailed(test))];
  }

  ended({ test, result, interrupted }: Outcome): void {
    const stats = result.updated ? tryStat(test.absolutePath) : undefined;
    // One that was stopped or left out, as by -failfast, keeps its last verdict.
    const wasLeftOut = result.status === 'skip' && result.durationMs === 0;
    if ((interrupted || wasLeftOut) && !stats) return;
    const failed = result.status === 'fail';
    this.#send({ kind: 'ended', test: idOf(test), failed, updatedTo: stats && stampOf(stats) });
  }

  /** Waits until the watcher has been told everything. */
  async leave(): Promise<void> {
    await this.#sent;
  }

  #send(report: RoundReport): void {
    this.#sent = new Promise((resolve) => process.send?.(report, resolve));
  }
}

interface Others {
  readonly configFile: string | undefined;
  /** What the run itself writes. */
  readonly outputs: readonly (string | undefined)[];
}
