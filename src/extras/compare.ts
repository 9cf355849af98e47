import { isUtf8 } from 'node:buffer';
import type { Command, TestScript } from '../index';
import { canonicalJson } from './canonical-json';

/** The two operands. Reading them is no part of the comparison, so `!` does not excuse a failure. */
function operands(ts: TestScript, command: string, args: string[]): [string, string] {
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

function readJson(ts: TestScript, file: string, prepare = (text: string): string => text): string {
  const text = prepare(readText(ts, file).replace(/^\ufeff/, ''));
  try {
    return canonicalJson(text);
  } catch (error) {
    // V8 quotes a few characters of the text, which may be part of a secret.
    const reason = (error as Error).message.replace(/, .* is not valid JSON$/s, '');
    return ts.fatal(`${file} is not valid JSON: ${reason}`);
  }
}

export const cmpenvJSON: Command = {
  usage: '[!] cmpenvJSON got want',
  summary:
    'Compares two JSON documents by value, after expanding the variables in want. Numbers are exact at any size.',
  run(ts, neg, args) {
    const [got, want] = operands(ts, 'cmpenvJSON', args);
    const actual = readJson(ts, got);
    const expected = readJson(ts, want, (text) => ts.expand(text));
    if ((actual === expected) !== neg) return;
    if (neg) ts.fatal(`${got} and ${want} do not differ`);
    ts.logDiff(got, actual, want, expected);
    ts.fatal(`${got} and ${want} differ`);
  },
};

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
  const candidates = actual.split('\n');
  let next = 0;
  const resolve = (line: string): string => {
    const pattern = REFERENCE.test(line) ? toPattern(ts, line) : undefined;
    const nearby = candidates.slice(next, next + 20);
    const offset = pattern
      ? nearby.findIndex((it) => ts.matches(pattern, it))
      : nearby.indexOf(line);
    next += offset + 1;
    return nearby[offset] ?? line;
  };
  return template.split('\n').map(resolve).join('\n');
}

export const cmpregex: Command = {
  usage: '[!] cmpregex got want',
  summary:
    'Checks that all of got matches want, which is literal text but for each ${VAR}, whose value is a pattern.',
  run(ts, neg, args) {
    const [got, want] = operands(ts, 'cmpregex', args);
    const template = readText(ts, want);
    if (ts.matches(toPattern(ts, template), ts.readBytes(got)) !== neg) return;
    if (neg) ts.fatal(`${got} unexpectedly matches ${want}`);
    const actual = ts.readFile(got);
    ts.logDiff(got, actual, want, resolveLines(ts, template, actual));
    ts.fatal(`${got} does not match ${want}`);
  },
};
