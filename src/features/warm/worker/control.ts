import fs from 'node:fs';
import { errorCode } from '../../../util/errors';
import { type Call, CONTROL_FD, type Message } from '../protocol';

// Taken now, since a program may patch them.
const { readSync, writeSync } = fs;
const { stringify } = JSON;
const chunk = Buffer.allocUnsafe(65_536);

/** Undefined once the pool has closed. It blocks, so that nothing can run between calls. */
export function receive(): Call | undefined {
  const parts: Buffer[] = [];
  while (parts.at(-1)?.at(-1) !== 0x0a) {
    try {
      const count = readSync(CONTROL_FD, chunk);
      if (count === 0) return undefined;
      parts.push(Buffer.from(chunk.subarray(0, count)));
    } catch (error) {
      if (errorCode(error) !== 'EINTR') return undefined;
    }
  }
  return JSON.parse(Buffer.concat(parts).toString());
}

export function send(message: Message): void {
  try {
    writeSync(CONTROL_FD, `${stringify({ __proto__: null, ...message })}\n`);
  } catch {
    // The pool has given this worker up, which the next `receive` finds.
  }
}
