import { isUtf8 } from 'node:buffer';
import { existsSync } from 'node:fs';
import type { TestScript } from '../../core/api';
import { type Parser, readyMade } from './define';
import { canonicalJson } from './json';
import { updatedJson } from './update-json';

/** The two operands. Reading them is no part of the comparison, so `!` does not excuse a failure. */
function operands(ts: Parser, command: string, args: string[]): [string, string] {
  const [got, want, ...rest] = args;
  if (got === undefined || want === undefined || rest.length > 0) {
    ts.fatal(`usage: ${command} got want`);
  }
  if (got === want) ts.fatal(`usage: ${command} got want: cannot compare a file against itself`);
  return [got, want];
}

function readText(ts: TestScript, file: string): string {
  const data = ts.readBytes(file);
  if (!isUtf8(data)) ts.fatal(`${file} is not valid UTF-8`);
  return data.toString();
}

const STREAM = /^(?:stdout|stderr|ttyout)$/;

/** A document as it is written, and in a form that can be compared, or why it has none. */
interface Document {
  readonly text: string;
  readonly value?: string;
  readonly fault?: string;
}

function readJson(ts: TestScript, file: string, isTemplate: boolean): Document {
  const text = readText(ts, file);
  const json = text.replace(/^\ufeff/, '');
  try {
    return { text, value: canonicalJson(isTemplate ? ts.expand(json) : json) };
  } catch (error) {
    // V8 quotes a few characters of the text, which may be part of a secret.
    const reason = (error as Error).message.replace(/, .* is not valid JSON$/s, '');
    return { text, fault: `${file} is not valid JSON: ${reason}` };
  }
}

/** Whether the line holds with the first operand as it is and the variables of the second expanded. */
function holdsAsWritten(ts: TestScript, neg: boolean, first: string, second: string): boolean {
  if (!existsSync(ts.mkAbs(first))) return false;
  const [a, b] = [readJson(ts, first, false).value, readJson(ts, second, true).value];
  return a !== undefined && b !== undefined && (a === b) !== neg;
}

export const cmpenvJSON = readyMade({
  usage: '[!] cmpenvJSON got want',
  summary:
    'Compares two JSON documents by value, after expanding the variables in want, which may come first if got is a stream. Numbers are exact at any size.',
  streams: 'all',
  isReadOnly: true,
  parse: (ts, _neg, args) => operands(ts, 'cmpenvJSON', args),
  run(ts, neg, [first, second]) {
    const isTemplateFirst = STREAM.test(second) && !STREAM.test(first);
    const [got, want] = isTemplateFirst ? [second, first] : [first, second];
    const offer = (template: string): boolean =>
      ts.updateGolden(got, want, template, { expands: true });
    // A stream can be the template too.
    if (isTemplateFirst && holdsAsWritten(ts, neg, first, second))
      return void offer(ts.readFile(want));

    const actual = readJson(ts, got, false);
    if (actual.value === undefined) return ts.fatal(actual.fault);
    const updated = (old: string): string =>
      updatedJson(old, actual.text.trimStart(), (text) => ts.expand(text));
    if (!STREAM.test(want) && !existsSync(ts.mkAbs(want)) && offer(updated(''))) return;
    const expected = readJson(ts, want, true);
    const isEqual = actual.value === expected.value;
    if (!neg && (offer(isEqual ? expected.text : updated(expected.text)) || isEqual)) return;
    if (expected.value === undefined) return ts.fatal(expected.fault);
    if (neg && isEqual) ts.fatal(`${first} and ${second} do not differ`);
    if (neg) return;
    ts.logDiff(got, actual.value, want, expected.value);
    ts.fatal(`${first} and ${second} differ`);
  },
});

const LOOK_AHEAD = 20;
const REFERENCE = /\$\{(\w+)\}/;

function toPattern(ts: TestScript, template: string): string {
  const variables = ts.environ();
  const parts = template.split(REFERENCE).map((part, index) => {
    if (index % 2 === 0) return part.replace(/[\\.+*?()|[\]{}^$]/g, '\\$&');
    if (!Object.hasOwn(variables, part)) ts.fatal(`usage: cmpregex got want: $${part} is not set`);
    return `(?:${variables[part]})`;
  });
  return `\\A${parts.join('')}\\z`;
}

/** The template, with each line that matches one of `actual` replaced by it, for the diff. */
function resolveLines(ts: TestScript, template: string, actual: string): string {
  const lines = template.split('\n');
  const candidates = actual.split('\n', lines.length * LOOK_AHEAD);
  let next = 0;
  const resolve = (line: string): string => {
    const pattern = REFERENCE.test(line) ? toPattern(ts, line) : undefined;
    const nearby = candidates.slice(next, next + LOOK_AHEAD);
    const offset = pattern
      ? nearby.findIndex((it) => ts.matches(pattern, it))
      : nearby.indexOf(line);
    next += offset + 1;
    return nearby[offset] ?? line;
  };
  return lines.map(resolve).join('\n');
}

export const cmpregex = readyMade({
  usage: '[!] cmpregex got want',
  summary:
    'Checks that all of got matches want, which is literal text but for each ${VAR}, whose value is a pattern.',
  streams: 'all',
  isReadOnly: true,
  parse: (ts, _neg, args) => operands(ts, 'cmpregex', args),
  run(ts, neg, [got, want]) {
    const template = readText(ts, want);
    if (ts.matches(toPattern(ts, template), ts.readBytes(got)) !== neg) return;
    if (neg) ts.fatal(`${got} unexpectedly matches ${want}`);
    const actual = ts.readFile(got);
    ts.logDiff(got, actual, want, resolveLines(ts, template, actual));
    ts.fatal(`${got} does not match ${want}`);
  },
});
