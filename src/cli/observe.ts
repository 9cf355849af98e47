import { painter, usesColour } from '../suite/report/style';
import type { Suite } from '../suite/suite';
import { isOn } from './flags';
import { type Args, flagValue } from './options';
import type { ReportContext } from './reporters/reporter';
import { isTerminal, printError } from './stdio';

/** The reports in whose midst a log can stand. With any other it goes to stderr. */
const FOR_PEOPLE = ['pretty', 'github'];

function folder(text: string): string {
  if (text === '') throw new Error('want a folder');
  return text;
}

/** Has the suite followed as the flags ask: -cast, -v with -p 1, -debug and -inspect. */
export function observe(
  suite: Suite,
  args: Args,
  write: ReportContext['write'],
): { logIsShown: boolean; sharesTerminal: boolean } {
  const reporter = args.given.get('reporter')?.at(-1) ?? 'pretty';
  // Go's command, whose output `plain` is, shows a log only at its end.
  const isLive = suite.settings.verbose && suite.params.concurrency === 1 && reporter !== 'plain';
  const logIsShown = isLive && FOR_PEOPLE.includes(reporter);
  const castDir = flagValue(args, 'cast', folder);
  const [debug = false, inspect = false] = [isOn(args, 'debug'), isOn(args, 'inspect')];
  const sharesTerminal = isLive || debug || inspect;
  if (sharesTerminal || castDir !== undefined) {
    const { observation } = require('../features/observe') as typeof import('../features/observe');
    const stdout = { write, paint: painter(usesColour(isTerminal(1))) };
    const notices = { write: printError, paint: painter(usesColour(isTerminal(2))) };
    const live = isLive ? (logIsShown ? stdout : notices) : undefined;
    suite.observation = observation(suite, { castDir, live, debug, inspect, notices });
  }
  return { logIsShown, sharesTerminal };
}
