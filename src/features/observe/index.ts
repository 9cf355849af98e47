// Ways to follow a run while it goes on: -cast, live output, -debug and -inspect.

import type { ScriptHooks } from '../../core/hooks';
import { isNodeProgram } from '../../core/process/programs';
import type { Script } from '../../core/script';
import type { TestCase } from '../../core/test-case';
import { oneLine } from '../../suite/report/text';
import type { Observation, Suite } from '../../suite/suite';
import { cast, castFiles } from './cast';
import { debugShell } from './debug';
import { inspect, inspected } from './inspect';
import { liveLog, type Printer } from './live';

export interface ObserveOptions {
  readonly castDir: string | undefined;
  /** Where the log goes as it comes, if anywhere. */
  readonly live: Printer | undefined;
  readonly debug: boolean;
  readonly inspect: boolean;
  /** Where to speak to the user. */
  readonly notices: Printer;
}

type Observe = (script: Script, test: TestCase) => ScriptHooks;

export function observation(
  suite: Pick<Suite, 'programs' | 'tests'>,
  options: ObserveOptions,
): Observation {
  const { castDir, live, notices } = options;
  const programs = options.inspect ? suite.programs : undefined;
  const all: Observe[] = [];
  // First, since it changes the output that the others see.
  if (programs) {
    const everyNode = !programs.some(isNodeProgram);
    const say = (place: string, text: string): void =>
      notices.write(`${oneLine(place)}: ${text}\n`);
    all.push((script) => inspect(script, everyNode, say));
  }
  if (castDir !== undefined) {
    const files = castFiles(
      castDir,
      suite.tests.map(({ name }) => name),
    );
    all.push((script) => cast(script, files.get(script.name) as string));
  }
  if (live) all.push((script, test) => liveLog(script, test, live));
  if (options.debug) all.push(debugShell(notices, !live));
  return {
    programs: programs?.map(inspected),
    observe: (script, test) => all.map((observe) => observe(script, test)),
  };
}
