import path from 'node:path';
import { hostVariable } from '../../util/host-variable';

/**
 * A relative entry of the runner's PATH, such as `pnpm exec` adds, means another folder in `$WORK`.
 * It stays, as in Go, and what it meant to the runner follows it.
 */
export function withRunnersFolders(
  searchPath: string,
  runnersPath = hostVariable('PATH') ?? '',
  paths: typeof path = path,
): string {
  const isRelative = (entry: string): boolean =>
    entry !== '' && !paths.isAbsolute(entry.replace(/^"/, ''));
  const relative = runnersPath.split(paths.delimiter).filter(isRelative);
  if (relative.length === 0) return searchPath;
  return searchPath
    .split(paths.delimiter)
    .flatMap((entry) => (relative.includes(entry) ? [entry, paths.resolve(entry)] : [entry]))
    .join(paths.delimiter);
}
