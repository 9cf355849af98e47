// What a suite does under `-u` beyond each script's own update.
import { createHash } from 'node:crypto';
import type { Draft } from '../../core/hooks';
import type { Script } from '../../core/script';
import type { Outcome, TestCase } from '../../core/test-case';
import type { RunAgain } from './confirm';

/**
 * What each golden file held when a suite last passed with it. Separate calls of `run` have
 * nothing but the module in common.
 */
const lastSeen = new Map<string, { readonly by: symbol; readonly digest: string }>();

const digestOf = (data: Buffer): string => createHash('sha256').update(data).digest('base64');

export class Updates {
  readonly #id = Symbol('suite');
  /** Of each test's latest run. */
  readonly #drafts = new Map<TestCase, Map<string, Draft>>();

  constructor(private readonly confirms: boolean) {}

  equip(script: Script, test: TestCase): void {
    const drafts = new Map<string, Draft>();
    this.#drafts.set(test, drafts);
    script.hooks.add({
      drafted: (draft) => void drafts.set(draft.key, draft),
      // A second run would only wait as long again.
      ended: () => void (script.steps.halted && drafts.clear()),
    });
  }

  /** Call once with the outcome that counts. */
  async finish(outcome: Outcome, runAgain: RunAgain): Promise<Outcome> {
    const { test } = outcome;
    const drafts = this.#drafts.get(test) ?? new Map<string, Draft>();
    const warnings = [...outcome.result.warnings, ...this.#rivalries(outcome, drafts)];
    let result: Outcome = { ...outcome, result: { ...outcome.result, warnings } };
    // A test of a series would find what its first run left behind.
    if (this.confirms && outcome.result.updated && !outcome.interrupted && !test.series) {
      const { confirm } = require('./confirm') as typeof import('./confirm');
      result = await confirm(result, drafts, runAgain);
    }
    for (const { key, content } of [
      ...drafts.values(),
      ...(this.#drafts.get(test)?.values() ?? []),
    ])
      if (content) lastSeen.set(placeOf(test, key), { by: this.#id, digest: digestOf(content) });
    this.#drafts.delete(test);
    return result;
  }

  #rivalries({ test, result }: Outcome, drafts: ReadonlyMap<string, Draft>): string[] {
    return [...drafts.values()].flatMap(({ key, name, line, old, content }) => {
      const earlier = lastSeen.get(placeOf(test, key));
      const isChanged = result.updated && old && !content?.equals(old);
      if (!isChanged || !earlier || earlier.by === this.#id || earlier.digest !== digestOf(old))
        return [];
      return `${test.file}:${line}: ${name} is updated, but an earlier run in this process wanted its old content; give each run a golden file of its own`;
    });
  }
}

const placeOf = ({ absolutePath, name }: TestCase, key: string): string =>
  JSON.stringify([absolutePath, name, key]);
