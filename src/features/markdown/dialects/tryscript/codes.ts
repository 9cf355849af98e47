// tryscript ignores more terminal codes than a page does, such as those that save the cursor.
import { toBuffer, toText } from '../../../../util/bytes';

const ESC = '\x1b';
const NOT_PAYLOAD = `${ESC}\x18\x1a\x80-\x9f`;
const END = `${ESC}\\\\|\x9c`;

const RARE_CODES = new RegExp(
  [
    // Titles and links, then device strings. Each code also has a form that starts with one character.
    `(?:${ESC}\\]|\x9d)[^\x07${NOT_PAYLOAD}]*(?:\x07|${END})`,
    `(?:${ESC}[PX^_k]|[\x90\x98\x9e\x9f])[^${NOT_PAYLOAD}]*(?:${END})`,
    '\x9b[0-?]*[ -/]*[@-~]',
    // Character sets, then the cursor, the keypad and resets.
    `${ESC}[ -/]+[0-~]`,
    `${ESC}[0-9<=>A-PR-TZcf-oq-uy|}~]`,
  ].join('|'),
  'g',
);

export const withoutRareCodes = (data: Buffer): Buffer =>
  toBuffer(toText(data).replace(RARE_CODES, ''));
