import type { TestScript } from '../../core/api';
import { type Parser, readText, readyMade } from './define';

/** The two operands. Reading them is no part of the comparison, so `!` does not excuse a failure. */
function operands(ts: Parser, command: string, args: string[]): [string, string] {
  const [got, want, ...rest] = args;
  if (got === undefined || want === undefined || rest.length > 0) {
    ts.fatal(`usage: ${command} got want`);
  }
  if (got === want) ts.fatal(`usage: ${command} got want: cannot compare a file against itself`);
  return [got, want];
}

// Loaded on first use, since the command always has these commands.
const json = (): typeof import('./compare-json') => require('./compare-json');

export const cmpenvJSON = readyMade({
  usage: '[!] cmpenvJSON got want',
  summary:
    'Compares two JSON documents by value, after expanding the variables in want, which may come first if got is a stream. Numbers are exact at any size.',
  streams: 'all',
  isReadOnly: true,
  golden: () => 'json-with-variables',
  parse: (ts, _neg, args) => operands(ts, 'cmpenvJSON', args),
  run: (ts, neg, [first, second]) => json().compareJson(ts, neg, first, second),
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
