import { missedMatchHints } from '../../features/diagnoses/comparison/missed-match';
import { delay, now, unlessAborted } from '../../util/clock';
import { goBackquote, goQuote } from '../../util/go-strings';
import type { TestScript } from '../api';
import type { Internals } from '../dispatch/entries';
import { Halt, Mismatch, parsing } from '../errors';
import { compilePattern, type Match, type Pattern } from '../language/pattern';
import { describeExit, type Exit } from '../process/exit';
import type { Job } from '../process/jobs';
import { addedCommand, usageError } from './define';
import { windowOf } from './terminal';

const OPERANDS = "name 'pattern' [VAR...]";

interface Sought {
  readonly source: string;
  readonly pattern: Pattern;
}

/** Where a job's output is searched. */
interface Search {
  /** Each look reads all the output again, so a flood must not cause one for every chunk. */
  readonly startsOver: boolean;
  find(): Match | undefined | Promise<Match | undefined>;
  /** Resolves when another look is worth it. */
  changed(): Promise<unknown>;
  /** Gives the log and the hints for a pattern that was not found. */
  explain(): void;
}

export const waitmatch = addedCommand({
  name: 'waitmatch',
  usage: `[-screen] ${OPERANDS}`,
  summary:
    "Waits until a job's stdout or stderr matches, from where the last match ended, or with -screen until its screen does. Puts the pattern's groups in the variables.",
  async run(ts, _neg, args, engine) {
    const onScreen = args[0] === '-screen';
    const [name = '', source, ...variables] = args.slice(onScreen ? 1 : 0);
    const usage = onScreen ? `-screen ${OPERANDS}` : OPERANDS;
    if (source === undefined) throw usageError('waitmatch', usage);
    const pattern = parsing(() => compilePattern(source));
    if (variables.length > pattern.groupCount) {
      throw usageError('waitmatch', `${usage}: more variables than groups`);
    }
    const job = engine.jobs.named(name);
    const search = (onScreen ? searchScreen : searchStreams)(job, { source, pattern }, engine, ts);
    const outcome = await nextMatch(job, search, ts.signal);
    if ('groups' in outcome) {
      for (const [index, variable] of variables.entries()) {
        ts.setenv(variable, outcome.groups[index + 1]?.toString() ?? '');
      }
      return;
    }
    engine.programs.checkOutput(job.process, goQuote(job.commandLine));
    search.explain();
    throw new Mismatch(
      `background process ${goQuote(name)} ended (${describeExit(outcome)}) with no match for ${goBackquote(source)}`,
    );
  },
});

/** The match, or how the job ended without one. */
async function nextMatch(job: Job, search: Search, signal: AbortSignal): Promise<Match | Exit> {
  let exit: Exit | undefined;
  const ended = job.process.finish().then((end) => {
    exit = end;
  });
  // At once, since a halt is logged without waiting for the step.
  const explainTimeout = (): void => {
    if (signal.reason instanceof Halt && signal.reason.kind === 'timeout') search.explain();
  };
  signal.addEventListener('abort', explainTimeout);
  try {
    for (;;) {
      const [startedAt, exitBefore, changed] = [now(), exit, search.changed()];
      const match = (await search.find()) ?? exitBefore;
      if (match) return match;
      const searchTime = now() - startedAt;
      await unlessAborted(Promise.race([changed, ended]), signal);
      if (searchTime > 1 && search.startsOver) await delay(searchTime * 4, signal);
    }
  } finally {
    signal.removeEventListener('abort', explainTimeout);
  }
}

function searchStreams({ name, process, matched }: Job, sought: Sought, engine: Internals): Search {
  const streams = ['stdout', 'stderr'] as const;
  return {
    startsOver: true,
    find() {
      for (const stream of streams) {
        const match = sought.pattern.find(process[stream].bytes(), matched[stream]);
        if (!match) continue;
        matched[stream] = match.end;
        return match;
      }
      return undefined;
    },
    changed: () => Promise.race(streams.map((stream) => process[stream].grown())),
    explain() {
      for (const stream of streams) {
        const data = process[stream].bytes().subarray(matched[stream]);
        engine.hint(...missedMatchHints({ ...sought, text: { name, data } }));
      }
    },
  };
}

function searchScreen(job: Job, sought: Sought, engine: Internals, ts: TestScript): Search {
  const { screen } = windowOf(job);
  const { signal } = ts;
  return {
    startsOver: false,
    async find() {
      await screen.catchUp(signal);
      return screen.isMidFrame ? undefined : sought.pattern.find(Buffer.from(screen.text()));
    },
    changed: () => screen.changed(),
    explain() {
      const { missedScreenHints } =
        require('../../features/diagnoses/terminal/missed-screen') as typeof import('../../features/diagnoses/terminal/missed-screen');
      const text = screen.text();
      engine.secrets.noteWrapped(text);
      const data = Buffer.from(text);
      engine.log.line(data.length > 0 ? '[screen]' : '[the screen is blank]');
      engine.log.write('output', data);
      engine.hint(
        ...missedMatchHints({ ...sought, text: { name: 'the screen', data } }),
        ...missedScreenHints({
          pattern: sought.pattern,
          screen: text,
          unwrapped: screen.text({ joinsWrapped: true }),
          output: job.process.stdout.bytes(),
          term: ts.getenv('TERM'),
        }),
      );
    },
  };
}
