import fs from 'node:fs';

/** Whether a process or a descendant is running, or waits for a core or a disk. Only Linux tells. */
export function isBusy(pid: number): boolean {
  try {
    return fs.readdirSync(`/proc/${pid}/task`).some((thread) => {
      const read = (name: string): string =>
        fs.readFileSync(`/proc/${pid}/task/${thread}/${name}`, 'latin1');
      if (/\) [RD] [^)]*$/.test(read('stat'))) return true;
      return (read('children').match(/\d+/g) ?? []).map(Number).some(isBusy);
    });
  } catch {
    return false;
  }
}
