import fs from 'node:fs';

/**
 * Whether a process or a descendant is running, or waits for a processor or the disk.
 * Unlike a pause in its output, this does not depend on the load. False without Linux's /proc.
 */
export function isBusy(pid: number | string): boolean {
  try {
    return fs.readdirSync(`/proc/${pid}/task`).some((thread) => {
      const read = (name: string): string =>
        fs.readFileSync(`/proc/${pid}/task/${thread}/${name}`, 'latin1');
      if (/\) [RD] [^)]*$/.test(read('stat'))) return true;
      return (read('children').match(/\d+/g) ?? []).some(isBusy);
    });
  } catch {
    return false;
  }
}
