import { type Definition, defineCommand } from '../../../core/commands/define';
import type { CommandEntry } from '../../../core/registry';
import type { Script } from '../../../core/script';
import { EMPTY } from '../../../util/bytes';

/** A command that Go lacks, which a project may replace. Like a feature's hooks, it gets the script. */
export const addedCommand = <Args = string[]>(
  definition: Definition<Args, Script>,
): CommandEntry<Script> => defineCommand('addition', definition);

/** Sets stdout as `exec` of a program that printed this would. */
export function print({ streams }: Script, data: Buffer): void {
  streams.set(data, EMPTY);
  streams.show();
}
