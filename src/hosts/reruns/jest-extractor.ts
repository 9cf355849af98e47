// `testscript/jest`, for Jest's `dependencyExtractor` setting. Jest finds the tests that a change
// affects by their imports, and no import leads to a script or to a program.
import { createHash } from 'node:crypto';
import path from 'node:path';
import { filesBelow, projectRoot } from './project-files';

/** Jest's own findings, and for a file that imports `testscript`, the files of its project. */
export function extract(
  code: string,
  file: string,
  findImports: (code: string) => Iterable<string>,
): Set<string> {
  const imports = new Set(findImports(code));
  if (!imports.has('testscript')) return imports;
  return new Set([...imports, ...filesBelow(projectRoot(path.dirname(file)))]);
}

/** Jest caches a file's dependencies until it is edited or this key changes, as for a new script. */
export function getCacheKey(): string {
  const files = filesBelow(projectRoot(process.cwd()));
  return createHash('sha256').update(files.join('\0')).digest('hex');
}

export default { extract, getCacheKey };
