import { compilePattern, type Pattern } from './pattern';

const MOST_KEPT = 256;

/** Compiles each pattern once for all scripts of a run, which repeat one another a great deal. */
export function patternCache(): (source: string) => Pattern {
  const kept = new Map<string, Pattern>();
  return (source) => {
    const pattern = kept.get(source) ?? compilePattern(source);
    if (kept.size === MOST_KEPT) kept.clear();
    kept.set(source, pattern);
    return pattern;
  };
}
