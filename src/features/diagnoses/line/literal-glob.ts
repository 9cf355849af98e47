import path from 'node:path';
import type { Rule } from '../rule';
import type { ExaminedLine } from './examined-line';

/** A path in `$WORK` that a shell would have put in the word's place. */
function firstMatch({ around }: ExaminedLine, glob: string): string | undefined {
  const { minimatch } = require('minimatch') as typeof import('minimatch');
  const cwd = around.mkAbs('.');
  const relative = (file: string): string => path.relative(cwd, file).replaceAll(path.sep, '/');
  const paths = around.paths().map(relative);
  const pattern = relative(around.mkAbs(glob));
  if (paths.includes(pattern)) return undefined;
  return paths.find((file) => minimatch(file, pattern, { nonegate: true, nocomment: true }));
}

function isFooled({ kind, name, args, expects, around }: ExaminedLine, glob: string): boolean {
  if (kind === 'built-in') return name === 'rm' || (name === 'exists' && expects === 'failure');
  if (kind !== 'program' || expects !== 'failure') return false;
  if (args[0]?.value === 'test') return true;
  // Many programs expand globs themselves. This one has said that it did not.
  const complaint = around.stream('stderr')?.toString('utf8', 0, 4096) ?? '';
  return complaint.includes(glob) && /no such file|ENOENT/i.test(complaint);
}

export const literalGlob: Rule<ExaminedLine> = {
  name: 'literal-glob',
  check(line) {
    for (const { raw, value } of line.args) {
      if (!/^[^']*(?:[*?]|\[.+\]|\{[^{}]*,)/.test(raw) || !isFooled(line, value)) continue;
      const match = firstMatch(line, value);
      if (match !== undefined)
        return `there are no globs, so ${raw} is taken as a name and misses ${match}; name each file`;
    }
    return undefined;
  },
};
