import path from 'node:path';
import { watch } from '../features/watch';
import type { Round } from '../features/watch/round';
import type { Params } from '../suite/params';
import { programsOf } from '../suite/programs';
import { locate } from '../suite/project/locate';
import { oneLine } from '../suite/report/text';
import type { SuiteOptions } from '../suite/suite';
import { FlagError, isOn } from './flags';
import { type Args, applyFlags } from './options';
import type { Project } from './project';
import { chooseReporters } from './reporters';
import type { MakeReporter } from './reporters/reporter';
import { isTerminal, printError } from './stdio';

/** Resolves when the user quits; to the signal, if one ended it. */
export function runWatch(
  argv: readonly string[],
  args: Args,
  { configFile }: Project,
): Promise<NodeJS.Signals | undefined> {
  const { operands } = args;
  if (operands.includes('-')) throw new FlagError('-watch cannot watch standard input');
  const other = (['init', 'list', 'shard'] as const).find((name) => args.given.has(name));
  if (other) throw new FlagError(`-watch and -${other} do not go together`);
  // Throws now for a bad flag value, which no later change to a file could fix.
  applyFlags({}, args);
  return watch({
    argv,
    inputs: {
      files: operands.length > 0 ? operands : ['testdata'],
      entries: configFile === undefined ? [] : [path.resolve(configFile)],
      fixtures: [],
      outputs: [],
    },
    hasKeys: isTerminal(0),
    roundsNeedInput: isOn(args, 'debug') ?? false,
    say: (line) => printError(`${oneLine(line)}\n`),
  });
}

/** All that a run is made from. */
export interface SuiteSetup {
  readonly params: Params;
  readonly options: SuiteOptions & Required<Pick<SuiteOptions, 'find'>>;
  readonly reporter: MakeReporter;
}

/** Narrows a run to what the watcher asked for, and keeps the watcher told. */
export function asRound(run: SuiteSetup, round: Round, args: Args, project: Project): SuiteSetup {
  const { params, options, reporter } = run;
  const located = locate(params, project.fallbacks);
  const named = args.operands.length > 0 ? { dir: undefined, files: args.operands } : {};
  // Before the scripts are looked for, since there may be none yet.
  round.dependsOn({ ...located.params, ...named }, programsOf(located), {
    configFile: project.configFile,
    outputs: [
      args.given.get('cast')?.at(-1),
      ...chooseReporters(args.given.get('reporter')).files.map(({ file }) => file),
    ],
  });
  return {
    // A shard of only the changed scripts would mean nothing.
    params: { ...params, shard: '1/1', ...(round.plan.update && { updateScripts: true }) },
    options: { ...options, find: (given) => round.choose(options.find(given), given.dialect) },
    reporter(context) {
      const inner = reporter(context);
      return {
        ...inner,
        ended(outcome) {
          round.ended(outcome);
          inner.ended?.(outcome);
        },
      };
    },
  };
}
