import path from 'node:path';
import { quoted } from '../../suite/report/text';
import { FlagError } from '../flags';
import { dots } from './dots';
import { github } from './github';
import { junit } from './junit';
import { plain } from './plain';
import { pretty } from './pretty';
import type { MakeReporter, ReportContext, Reporter } from './reporter';
import { tap } from './tap';

const REPORTERS = new Map(Object.entries({ pretty, plain, tap, junit, json, dots, github }));

export interface ChosenReporters {
  /** For standard output. */
  readonly shown: { readonly name: string; readonly make: MakeReporter };
  readonly files: readonly { readonly file: string; readonly make: MakeReporter }[];
}

/** `values` are those of `-reporter`, each a name or `NAME:FILE`. */
export function chooseReporters(values: readonly string[] = []): ChosenReporters {
  const chosen = values.map((value) => {
    const [name = '', file] = value.split(/:(.*)/s);
    const make = REPORTERS.get(name);
    if (make && file !== '') return { name, file: file === '-' ? undefined : file, make };
    const wanted = make ? 'a file after the colon' : `one of ${[...REPORTERS.keys()].join(', ')}`;
    throw new FlagError(`invalid value "${value}" for flag -reporter: want ${wanted}`);
  });
  const [shown = { name: 'pretty', make: pretty }, rival] = chosen.filter(
    ({ file }) => file === undefined,
  );
  if (rival)
    throw new FlagError(
      `-reporter=${shown.name} and -reporter=${rival.name} both write to standard output; give one a file, as in -reporter=${rival.name}:FILE`,
    );
  const files = chosen.flatMap(({ file, make }) => (file === undefined ? [] : [{ file, make }]));
  const paths = files.map(({ file }) => path.resolve(file));
  const twice = files.find(({ file }, index) => paths.indexOf(path.resolve(file)) < index);
  if (twice) throw new FlagError(`two reporters write to ${twice.file}`);
  return { shown, files };
}

/** The array that `runScripts` resolves to. Any result may change until the run is over. */
function json({ write }: ReportContext): Reporter {
  return {
    finished(outcomes) {
      // A result at a time, since all the logs together may not fit in one string.
      for (const [index, { result }] of outcomes.entries()) {
        write(`${index === 0 ? '[' : ','}\n${quoted(result)}`);
      }
      write(outcomes.length === 0 ? '[]\n' : '\n]\n');
    },
  };
}
