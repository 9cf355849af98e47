import type { Rewrite } from '../../core/goldens';
import { LF } from '../../util/bytes';

export const TRIM_NEWLINE: Rewrite = {
  apply(data) {
    if (data.at(-1) !== LF) return data;
    return data.subarray(0, data.at(-2) === 0x0d ? -2 : -1);
  },
  undo: (data) => Buffer.concat([data, Buffer.from(data.at(-1) === 0x0d ? '\r\n' : '\n')]),
};
