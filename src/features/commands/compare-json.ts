import { existsSync } from 'node:fs';
import type { TestScript } from '../../core/api';
import { type JsonDocument, readJson } from '../json/read';
import { formatJson } from '../json/value';
import { describes, readingsOf, updatedJson } from '../json/variables';
import { readText } from './define';

const STREAM = /^(?:stdout|stderr|ttyout)$/;

const isValid = (read: JsonDocument | string): read is JsonDocument => typeof read !== 'string';

export function compareJson(ts: TestScript, neg: boolean, first: string, second: string): void {
  const isTemplateFirst = STREAM.test(second) && !STREAM.test(first);
  const [got, want] = isTemplateFirst ? [second, first] : [first, second];
  const expand = (text: string): string => ts.expand(text);
  const offer = (template: string | undefined): boolean =>
    template !== undefined && ts.updateGolden(got, want, template, { expands: true });
  const readingsIn = (file: string): (JsonDocument | string)[] => {
    const readings = readingsOf(readText(ts, file), expand);
    // A `!` that held when variables had only their first reading still does.
    return neg && isValid(readings[0] ?? '') ? readings.slice(0, 1) : readings;
  };
  const exists = (file: string): boolean => STREAM.test(file) || existsSync(ts.mkAbs(file));

  // A stream can be the template too.
  if (isTemplateFirst && exists(first)) {
    const [document, readings] = [readJson(readText(ts, first)), readingsIn(second)];
    if (isValid(document) && readings.some(isValid) && describes(readings, document) !== neg)
      return void offer(ts.readFile(want));
  }

  const actual = readJson(readText(ts, got));
  if (!isValid(actual)) ts.fatal(`${got} ${actual}`);
  if (!exists(want) && offer(updatedJson('', actual, expand))) return;
  const [template, readings] = [readText(ts, want), readingsIn(want)];
  const isEqual = describes(readings, actual);
  if (!neg && (offer(isEqual ? template : updatedJson(template, actual, expand)) || isEqual))
    return;
  const expected = readings.findLast(isValid);
  if (!expected) ts.fatal(`${want} ${readings[0]}`);
  if (neg && isEqual) ts.fatal(`${first} and ${second} do not differ`);
  if (neg) return;
  ts.logDiff(got, formatJson(actual), want, formatJson(expected));
  ts.fatal(`${first} and ${second} differ`);
}
