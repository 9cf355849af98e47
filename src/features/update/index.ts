import type { MismatchAction } from '../../core/goldens';
import { failOnMismatch } from '../../core/goldens';
import type { ScriptHooks } from '../../core/hooks';
import type { Script, Settings } from '../../core/script';
import { ArchiveGoldens } from './archive-goldens';

/** `-u`: stores what the program gave, wherever that can be done. */
const update: MismatchAction = (check) => (check.canStore() ? check.store() : check.verify());

/** `-expand`: stores only what matched, so as to fill in its wildcards. */
const expand: MismatchAction = async (check) => {
  await check.verify();
  if (check.canStore()) await check.store();
};

export function mismatchAction(asked: Pick<Settings, 'updateScripts' | 'expand'>): MismatchAction {
  if (asked.updateScripts) return update;
  return asked.expand ? expand : failOnMismatch;
}

/** Makes the sections of a script's archive its golden files. */
export const updateHooks = (script: Script): ScriptHooks => ({
  unpacked() {
    if (script.archive) script.goldens = new ArchiveGoldens(script, script.archive);
  },
});
