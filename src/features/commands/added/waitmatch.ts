import { usageError } from '../../../core/commands/define';
import { Halt, Mismatch, parsing } from '../../../core/errors';
import { compilePattern, type Match, type Pattern } from '../../../core/language/pattern';
import { describeExit, type Exit } from '../../../core/process/exit';
import type { Job } from '../../../core/process/jobs';
import type { Script } from '../../../core/script';
import { delay, LONGEST_TIMER_MS, now, settlesWithin, unlessAborted } from '../../../util/clock';
import { formatDuration, parseDuration } from '../../../util/duration';
import { goBackquote, goQuote } from '../../../util/go-strings';
import { missedMatchHints } from '../../diagnoses/comparison/missed-match';
import { windowOf } from '../../terminal/commands';
import { addedCommand } from './define';

const OPERANDS = "name 'pattern' [VAR...]";

function flagsIn(args: readonly string[]): readonly string[] {
  const end = args.findIndex((word) => !/^-(?:screen$|timeout=)/.test(word));
  return end < 0 ? args : args.slice(0, end);
}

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
  usage: `[-screen] [-timeout=D] ${OPERANDS}`,
  summary:
    "Waits until a job's stdout or stderr matches, from where the last match ended, or with -screen until its screen does. Puts the pattern's groups in the variables. With -timeout, fails after that long.",
  pattern: (args) => flagsIn(args).length + 1,
  sets: 'named',
  parse(args) {
    const flags = flagsIn(args);
    const onScreen = flags.includes('-screen');
    const limit = flags.find((flag) => flag !== '-screen')?.slice('-timeout='.length);
    const timeout = limit === undefined ? undefined : parsing(() => parseDuration(limit));
    const [name = '', source, ...variables] = args.slice(flags.length);
    const usage = onScreen ? `-screen ${OPERANDS}` : OPERANDS;
    if (source === undefined) throw usageError('waitmatch', usage);
    const pattern = parsing(() => compilePattern(source));
    if (variables.length > pattern.groupCount) {
      throw usageError('waitmatch', `${usage}: more variables than groups`);
    }
    return { onScreen, timeout, name, source, pattern, variables };
  },
  async run(ts, _neg, { onScreen, timeout, name, source, pattern, variables }, script) {
    const job = script.jobs.named(name);
    const search = (onScreen ? searchScreen : searchStreams)(job, { source, pattern }, script);
    const outcome = await nextMatch(job, search, ts.signal, timeout);
    if (!outcome) {
      search.explain();
      const waited = formatDuration(timeout ?? 0);
      throw new Mismatch(
        `no match for ${goBackquote(source)} from background process ${goQuote(name)} within ${waited}`,
      );
    }
    if ('groups' in outcome) {
      for (const [index, variable] of variables.entries()) {
        ts.setenv(variable, outcome.groups[index + 1]?.toString() ?? '');
      }
      return;
    }
    script.processes.checkOutput(job.process, goQuote(job.commandLine));
    search.explain();
    throw new Mismatch(
      `background process ${goQuote(name)} ended (${describeExit(outcome)}) with no match for ${goBackquote(source)}`,
    );
  },
});

/** The match, or how the job ended without one. Undefined if the time ran out. */
async function nextMatch(
  job: Job,
  search: Search,
  signal: AbortSignal,
  timeout = Number.POSITIVE_INFINITY,
): Promise<Match | Exit | undefined> {
  const giveUpAt = now() + timeout;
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
      if (match || startedAt >= giveUpAt) return match;
      const searchTime = now() - startedAt;
      const news = unlessAborted(Promise.race([changed, ended]), signal);
      await settlesWithin(news, Math.min(giveUpAt - now(), LONGEST_TIMER_MS));
      signal.throwIfAborted();
      if (searchTime > 1 && search.startsOver) await delay(searchTime * 4, signal);
    }
  } finally {
    signal.removeEventListener('abort', explainTimeout);
  }
}

function searchStreams({ name, process, matched }: Job, sought: Sought, script: Script): Search {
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
        script.findings.hint(...missedMatchHints({ ...sought, text: { name, data } }));
      }
    },
  };
}

function searchScreen(job: Job, sought: Sought, script: Script): Search {
  const { screen } = windowOf(job);
  const { signal } = script.steps;
  return {
    startsOver: false,
    async find() {
      await screen.catchUp(signal);
      return screen.isMidFrame ? undefined : sought.pattern.find(Buffer.from(screen.text()));
    },
    changed: () => screen.changed(),
    explain() {
      const { missedScreenHints } =
        require('../../diagnoses/comparison/missed-screen') as typeof import('../../diagnoses/comparison/missed-screen');
      const text = screen.text();
      script.secrets.noteWrapped(text);
      const data = Buffer.from(text);
      script.transcript.line(data.length > 0 ? '[screen]' : '[the screen is blank]');
      script.transcript.write('output', data);
      script.findings.hint(
        ...missedMatchHints({ ...sought, text: { name: 'the screen', data } }),
        ...missedScreenHints({
          pattern: sought.pattern,
          screen: text,
          unwrapped: screen.text({ joinsWrapped: true }),
          output: job.process.stdout.bytes(),
          term: script.variables.getenv('TERM'),
        }),
      );
    },
  };
}
