import fs from 'node:fs';

const HEAD_SIZE = 65_536;
const PT_INTERP = 3;

export function readHead(file: string): Buffer {
  const fd = fs.openSync(file, 'r');
  try {
    const head = Buffer.allocUnsafe(HEAD_SIZE);
    return head.subarray(0, fs.readSync(fd, head));
  } finally {
    fs.closeSync(fd);
  }
}

/** The file that the kernel needs to run this one: that of its `#!` line, or its dynamic loader. */
export function interpreterOf(head: Buffer): string | undefined {
  return /^#![ \t]*([^ \t\n]+)/.exec(head.toString('utf8', 0, 256))?.[1] ?? loaderOf(head);
}

/** Of a 64-bit, little-endian ELF file. */
function loaderOf(head: Buffer): string | undefined {
  if (head.length < 64 || head.toString('hex', 0, 6) !== '7f454c460201') return undefined;
  const word = (at: number): number => Number(head.readBigUInt64LE(at));
  const [table, entrySize, count] = [word(32), head.readUInt16LE(54), head.readUInt16LE(56)];
  for (let index = 0; index < count; index++) {
    const entry = table + index * entrySize;
    if (entry + 40 > head.length) break;
    if (head.readUInt32LE(entry) !== PT_INTERP) continue;
    const end = word(entry + 8) + word(entry + 32) - 1;
    return end < head.length ? head.toString('utf8', word(entry + 8), end) : undefined;
  }
  return undefined;
}
