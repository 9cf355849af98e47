// Runs a script that an update has changed once more. Two samples show which values vary.
import type { Draft, ScriptHooks } from '../../../core/hooks';
import type { Script, Settings } from '../../../core/script';
import type { Outcome } from '../../../core/test-case';
import { delay } from '../../../util/clock';
import { mismatchAction } from '..';
import { isChanged, reconcile } from './reconcile';

/** Runs the test with other settings, unseen by the user. */
export type RunAgain = (
  settings: Partial<Settings>,
  hooks: (script: Script) => ScriptHooks,
) => Promise<Outcome>;

const SECOND_RUN: Partial<Settings> = {
  onMismatch: mismatchAction({ updateScripts: true, expand: false }),
  expand: false,
  isNested: true,
  testWork: false,
  skipDefer: false,
  strict: false,
};

const MOST_SAID = 10;
/** A time of day, or seconds since 1970. */
const SECONDS = /\d:\d\d:\d\d|\b[12]\d{9}\b/;

/** The first run's outcome, with what the second has shown. Its verdict and its log stay. */
export async function confirm(
  first: Outcome,
  drafts: ReadonlyMap<string, Draft>,
  runAgain: RunAgain,
): Promise<Outcome> {
  const changed = [...drafts.values()].filter(isChanged);
  if (changed.length === 0) return first;
  // Or both runs might print the same time.
  if (changed.some(({ content }) => SECONDS.test(content?.toString('latin1') ?? '')))
    await delay(1010 - (Date.now() % 1000));

  const { file, status } = first.result;
  const [warnings, hints]: [string[], string[]] = [[], []];
  let hide = (text: string): string => text;
  const second = await runAgain(SECOND_RUN, ({ secrets, workDir }) => ({
    drafted(draft) {
      hide = (text) => secrets.hide(text.replaceAll(workDir, '$WORK'));
      const { content, replaced, differences } = reconcile(drafts.get(draft.key), draft);
      draft.content = content;
      hints.push(...replaced.map((text) => `in ${draft.name} at line ${draft.line}, ${text}`));
      warnings.push(...differences.map((text) => `${file}:${draft.line}: ${text}`));
    },
  }));
  const said = (texts: readonly string[]): string[] => [
    ...texts.slice(0, MOST_SAID).map(hide),
    ...texts
      .slice(MOST_SAID, MOST_SAID + 1)
      .map((text) => `${hide(text)} (and ${texts.length - MOST_SAID - 1} more)`),
  ];
  const result = { ...first.result };
  result.warnings = [...result.warnings, ...said(warnings)];
  if (second.result.updated) result.hints = [...result.hints, ...said(hints)];
  const [failure] = second.result.failures;
  if (failure && status === 'pass') {
    const what = second.interrupted ? 'was cut short' : 'failed';
    const message = `a second run, to confirm the update, ${what}: ${failure.message.split('\n')[0]}`;
    result.warnings = [...result.warnings, `${file}:${failure.line}: ${message}`];
  }
  return { ...first, result };
}
