// How the values that a shell gives to the variables of `redact` become known as secrets.
import fs from 'node:fs';
import type { Secrets } from '../../../core/state/secrets';
import { toText } from '../../../util/bytes';
import { tryStat } from '../../../util/files';
import { shellQuote } from '../../../util/shell-quote';

export interface Watched {
  readonly names: readonly string[];
  /** For their values, each followed by NUL. */
  readonly file: string;
}

/** A shell command. `builtin` is the word that keeps a function from standing in for `printf`. */
export function saveValues({ names, file }: Watched, builtin: string): string {
  const values = names.map((name) => `"\${${name}-}"`).join(' ');
  return values ? `${builtin} printf '%s\\0' ${values} >|${shellQuote(file)} || :` : ':';
}

export function noteValues({ names, file }: Watched, secrets: Secrets): void {
  if (names.length === 0 || !tryStat(file)) return;
  const values = toText(fs.readFileSync(file)).split('\0');
  for (const [index, name] of names.entries()) secrets.note(name, values[index] ?? '');
}
