import fs from 'node:fs';
import path from 'node:path';
import type { Capture } from '../../core/process/capture';
import type { Outputs } from '../../core/process/executor';
import type { NamedWiring } from '../../core/process/wiring';
import { clearTimeout, setTimeout } from '../../util/clock';
import { removeTree } from '../../util/remove-tree';

const POLL_MS = 20;

function readNew(fd: number, capture: Capture): void {
  for (let unread = fs.fstatSync(fd).size - capture.size; unread > 0 && capture.isOpen; ) {
    const chunk = Buffer.allocUnsafe(Math.min(unread, 2 ** 20));
    const count = fs.readSync(fd, chunk, 0, chunk.length, capture.size);
    if (count === 0) return;
    capture.append(chunk.subarray(0, count));
    unread -= count;
  }
}

/** A warm call's streams as files, where there is no /proc through which to share a pipe. */
export function wireFiles(tempDir: string, input: Buffer, outputs: Outputs): NamedWiring {
  const dir = fs.mkdtempSync(path.join(tempDir, 'call-'));
  const paths = ['stdin', 'stdout', 'stderr'].map((name) => path.join(dir, name));
  fs.writeFileSync(path.join(dir, 'stdin'), input);
  const stdio = paths.map((file, fd) => fs.openSync(file, fd === 0 ? 'r' : 'a+'));
  const collect = (): void => {
    readNew(stdio[1] as number, outputs.stdout);
    readNew(stdio[2] as number, outputs.stderr);
  };
  // Read as they grow, so that the output limit can stop a call.
  let timer: NodeJS.Timeout | undefined = setTimeout(() => {
    collect();
    timer?.refresh();
  }, POLL_MS);
  const disconnect = (): void => {
    if (!timer) return;
    clearTimeout(timer);
    timer = undefined;
    collect();
    for (const fd of stdio) fs.closeSync(fd);
    removeTree(dir);
  };
  return { stdio, paths, handOver: async () => disconnect(), disconnect };
}
