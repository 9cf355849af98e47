import { failOnMismatch, type MismatchAction } from '../../core/goldens';
import type { ScriptHooks } from '../../core/hooks';
import type { Script, Settings } from '../../core/script';
import { ArchiveGoldens } from './archive-goldens';

/** `-expand`: stores only what matched, so as to fill in its wildcards. */
const expand: MismatchAction = async (check) => {
  await check.verify();
  if (check.canStore()) await check.store();
};

export function mismatchAction(asked: Pick<Settings, 'updateScripts' | 'expand'>): MismatchAction {
  const otherwise = asked.expand ? expand : failOnMismatch;
  if (!asked.updateScripts) return otherwise;
  // `-u` stores what the program gave, wherever that can be done.
  return (check) => (check.canStore() ? check.store() : otherwise(check));
}

/** Makes the sections of a script's archive its golden files. */
export const updateHooks = (script: Script): ScriptHooks => ({
  unpacked() {
    if (script.archive) script.goldens = new ArchiveGoldens(script, script.archive);
  },
});
