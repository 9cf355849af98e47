import type { RE2JS } from 're2js';
import { errorMessage } from '../../util/errors';

/** RE2 matches in linear time. It loads on first use, since that is slow and most pages need none. */
function compileRegexp(source: string): RE2JS {
  return (require('re2js') as typeof import('re2js')).RE2JS.compile(source);
}

export function tryCompile(source: string): RE2JS | undefined {
  try {
    return compileRegexp(source);
  } catch {
    return undefined;
  }
}

/** Why this is no regular expression, if it is none. */
export function regexpFault(source: string): string | undefined {
  try {
    compileRegexp(source);
    return undefined;
  } catch (error) {
    return errorMessage(error);
  }
}

/** Why `[name]` cannot stand for this pattern, as the end of a sentence about what defines it. */
export function namedPatternFault(name: string, source: string): string | undefined {
  if (!/^[\w-]+$/.test(name)) return `has the name "${name}"; use letters, digits, _ and -`;
  if (/^(?:CWD|ROOT|EXE)$/.test(name)) return `cannot redefine ${name}`;
  const fault = regexpFault(source);
  return fault && `has a ${name} that is not RE2 syntax: ${fault}`;
}
