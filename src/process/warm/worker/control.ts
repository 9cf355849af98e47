import fs from 'node:fs';
import { errorCode } from '../../../text/errors';
import { type Call, CONTROL_FD, INTERRUPT_ME, type Reply } from '../protocol';

const chunk = Buffer.allocUnsafe(65_536);

/** Undefined once the pool has closed. It blocks, so that nothing can run between calls. */
export function receive(): Call | undefined {
  const parts: Buffer[] = [];
  while (parts.at(-1)?.at(-1) !== 0x0a) {
    try {
      const count = fs.readSync(CONTROL_FD, chunk);
      if (count === 0) return undefined;
      parts.push(Buffer.from(chunk.subarray(0, count)));
    } catch (error) {
      if (errorCode(error) !== 'EINTR') return undefined;
    }
  }
  return JSON.parse(Buffer.concat(parts).toString());
}

/** Never returns: the interrupt ends the wait, and all that called it. */
export function awaitInterrupt(): void {
  fs.writeSync(CONTROL_FD, INTERRUPT_ME);
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
}

export function reply(message: Reply): void {
  fs.writeSync(CONTROL_FD, `${JSON.stringify(message)}\n`);
}
