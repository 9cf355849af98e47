import { stripVTControlCharacters } from 'node:util';
import { toBuffer, toText } from '../../../util/bytes';

/** Beyond this, working out a hint would cost more than the comparison did. */
export const LARGEST_EXPLAINED = 2 * 2 ** 20;

export const withoutCR = (data: Buffer): string => data.toString('latin1').replaceAll('\r\n', '\n');

export const withoutEscapes = (data: Buffer): Buffer =>
  data.includes(0x1b) ? toBuffer(stripVTControlCharacters(toText(data))) : data;
