// Turns what Node writes to NODE_V8_COVERAGE into istanbul's format, with Jest's own libraries.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { tryStat } from '../../util/files';

interface FileCoverage {
  readonly url: string;
  readonly functions: unknown[];
}

/** Node keeps it for code that a loader has compiled, which is in no file. */
interface CachedMap {
  readonly data?: object;
  readonly lineLengths?: readonly number[];
}

interface ProcessCoverage {
  readonly result: readonly FileCoverage[];
  readonly 'source-map-cache'?: Readonly<Record<string, CachedMap>>;
}

function readProcess(file: string): ProcessCoverage {
  try {
    return JSON.parse(fs.readFileSync(file, 'utf8'));
  } catch {
    // The program was killed as it wrote this.
    return { result: [] };
  }
}

/** For each file that ran and `isWanted`, the coverage of its sources, by their paths. */
export async function readCoverage(
  dir: string,
  isWanted: (file: string) => boolean,
  load: NodeJS.Require,
): Promise<Record<string, unknown>[]> {
  const { mergeScriptCovs } = load('@bcoe/v8-coverage');
  const toIstanbul = load('v8-to-istanbul');
  // One file may run both as it is and through a loader, and then has two sets of offsets.
  const runs = new Map<string, { file: string; merged: FileCoverage; map: CachedMap }>();
  for (const name of fs.readdirSync(dir)) {
    const { result, 'source-map-cache': maps = {} } = readProcess(path.join(dir, name));
    for (const script of result.filter(({ url }) => url.startsWith('file:///'))) {
      const [file, map = {}] = [fileURLToPath(script.url), maps[script.url]];
      if (!isWanted(file) || !tryStat(file)) continue;
      const key = `${file} ${map.lineLengths}`;
      const earlier = runs.get(key)?.merged;
      runs.set(key, { file, map, merged: earlier ? mergeScriptCovs([earlier, script]) : script });
    }
  }
  const converted: Record<string, unknown>[] = [];
  for (const { file, merged, map } of runs.values()) {
    // Only the lengths of the compiled lines matter.
    const source = map.lineLengths?.map((length) => '.'.repeat(length)).join('\n');
    const converter = toIstanbul(
      file,
      0,
      map.data && source ? { source, sourceMap: { sourcemap: map.data } } : undefined,
    );
    await converter.load();
    converter.applyCoverage(merged.functions);
    converted.push(converter.toIstanbul());
  }
  return converted;
}
