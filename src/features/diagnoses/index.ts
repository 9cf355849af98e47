import type { ScriptHooks } from '../../core/hooks';
import type { Script } from '../../core/script';
import { lineHooks } from './line/hooks';
import { programHooks } from './program/hooks';
import { notExecutableHooks } from './program/not-executable';
import { SharedHome, sharedHomeHooks } from './program/shared-home';

/** Makes the function that has the rules follow each script of one run. */
export function diagnoses(): (script: Script) => ScriptHooks[] {
  const home = process.geteuid?.() === 0 ? new SharedHome('/no-home') : undefined;
  return (script) => [
    ...(home ? [sharedHomeHooks(script, home)] : []),
    notExecutableHooks(script),
    programHooks(script),
    lineHooks(script),
  ];
}
