import { quoteLines, unquote } from '../../core/txtar/quote';
import { LF } from '../../util/bytes';

/** A change that a script makes to a golden file, which an update must undo before storing. */
export interface Rewrite {
  apply(data: Buffer): Buffer;
  undo(data: Buffer): Buffer;
}

export const UNQUOTE: Rewrite = { apply: unquote, undo: quoteLines };

export const TRIM_NEWLINE: Rewrite = {
  apply(data) {
    if (data.at(-1) !== LF) return data;
    return data.subarray(0, data.at(-2) === 0x0d ? -2 : -1);
  },
  undo: (data) => Buffer.concat([data, Buffer.from(data.at(-1) === 0x0d ? '\r\n' : '\n')]),
};
