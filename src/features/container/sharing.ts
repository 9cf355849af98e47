// An engine in a virtual machine, or on another host, may mount a folder that is not ours.
import fs from 'node:fs';
import path from 'node:path';
import { tryStat } from '../../util/files';
import { shellQuote } from '../../util/shell-quote';

export const notShared = (dir: string): string =>
  `the engine cannot see ${dir}, as when it runs in a virtual machine that shares only some folders; set workdirRoot to a folder that it shares (for Colima, one below your home), or have it share this one`;

/** Throws unless the container sees what we write in `dir`, and what it writes there is ours. */
export function requireShared(
  control: { ask(command: string): string },
  dir: string,
  client: string,
): void {
  const [ours, theirs] = [path.join(dir, 'from-here'), path.join(dir, 'from-there')];
  fs.writeFileSync(ours, '');
  // Not `:`, at whose failure a shell would exit.
  const answer = control.ask(
    `true >${shellQuote(theirs)}; test -e ${shellQuote(ours)} && echo seen; test -d ${shellQuote(dir)} && ! test -x ${shellQuote(dir)} && echo closed`,
  );
  const owner = tryStat(theirs)?.uid;
  if (owner === process.geteuid?.() && answer.includes('seen')) return;
  if (answer === '') throw new Error(`cannot use the container: ${notShared(path.dirname(dir))}`);
  const what =
    owner === undefined
      ? 'cannot write to $WORK'
      : `make files in $WORK that belong to user ${owner}`;
  throw new Error(
    `cannot use the container: ${path.basename(client)} maps your user to another, so programs ${what}; turn off its remapping of users (userns-remap; on Linux, Docker Desktop before 4.35), or use podman or rootless Docker`,
  );
}
