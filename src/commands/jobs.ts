import { missedMatchHints } from '../diagnoses/comparison/missed-match';
import type { TestScript } from '../engine/api';
import { Fault, Mismatch, parsing } from '../engine/errors';
import type { Job } from '../engine/programs/jobs';
import { compilePattern, type Match, type Pattern } from '../language/pattern';
import { describeExit, type Exit, signalNamed } from '../process/exit';
import { delay, now, unlessAborted } from '../system/clock';
import { goBackquote, goQuote } from '../text/go-strings';
import { ANY, addedCommand, goCommand, usageError } from './define';

export const kill = goCommand({
  name: 'kill',
  usage: '[-SIGNAL] [name]',
  summary:
    'Sends a signal, such as -INT or -TERM, to a background job or to all of them. The default is -KILL.',
  arity: [0, 2],
  arityFirst: true,
  run(_ts, _neg, args, engine) {
    const signalName = args[0]?.startsWith('-') ? args.shift()?.slice(1) : undefined;
    const signal = signalName === undefined ? 'SIGKILL' : signalNamed(signalName);
    if (!signal) throw new Fault(`unknown signal: ${signalName}`);
    const [name = ''] = args;
    for (const [index, job] of (name === ''
      ? engine.jobs.all
      : [engine.jobs.named(name)]
    ).entries()) {
      if (job.process.signal(signal)) continue;
      // Go prints the index of an unnamed job as a character.
      const label = name ? goQuote(name) : `'${goQuote(String.fromCharCode(index)).slice(1, -1)}'`;
      throw new Mismatch(
        `unexpected error terminating background command ${label}: os: process already finished`,
      );
    }
  },
});

export const wait = goCommand({
  name: 'wait',
  usage: '[name]',
  summary:
    'Waits for a background job, or for all, checks how each ended, and sets stdout and stderr.',
  arity: [0, 1],
  arityFirst: true,
  run: (_ts, _neg, [name], engine) =>
    name === undefined ? engine.jobs.waitForAll() : engine.jobs.waitFor(engine.jobs.named(name)),
});

export const waitmatch = addedCommand({
  name: 'waitmatch',
  usage: "name 'pattern' [VAR...]",
  summary:
    "Waits until a job's stdout or stderr matches, from where the last match ended, and puts the pattern's groups in the variables.",
  arity: [2, ANY],
  async run(ts, _neg, [name = '', source = '', ...variables], engine) {
    const job = engine.jobs.named(name);
    const pattern = parsing(() => compilePattern(source));
    if (variables.length > pattern.groupCount) {
      throw usageError('waitmatch', "name 'pattern' [VAR...]: more variables than groups");
    }
    const outcome = await nextMatch(ts, job, pattern);
    if ('groups' in outcome) {
      for (const [index, variable] of variables.entries()) {
        ts.setenv(variable, outcome.groups[index + 1]?.toString() ?? '');
      }
      return;
    }
    engine.programs.checkOutput(job.process, goQuote(job.commandLine));
    engine.hint(
      ...missedMatchHints({ source, pattern, text: { name, data: job.process.stdout.bytes() } }),
    );
    throw new Mismatch(
      `background process ${goQuote(name)} ended (${describeExit(outcome)}) with no match for ${goBackquote(source)}`,
    );
  },
});

/** The match, or how the job ended without one. */
async function nextMatch(ts: TestScript, job: Job, pattern: Pattern): Promise<Match | Exit> {
  const { stdout, stderr } = job.process;
  let exit: Exit | undefined;
  const ended = job.process.finish().then((end) => {
    exit = end;
  });
  for (;;) {
    const startedAt = now();
    const match = takeMatch(job, pattern) ?? exit;
    if (match) return match;
    const searchTime = now() - startedAt;
    await unlessAborted(Promise.race([stdout.grown(), stderr.grown(), ended]), ts.signal);
    // Each search starts over, so a flood of output must not trigger one for every chunk.
    if (searchTime > 1) await delay(searchTime * 4, ts.signal);
  }
}

function takeMatch({ process, matched }: Job, pattern: Pattern): Match | undefined {
  for (const stream of ['stdout', 'stderr'] as const) {
    const match = pattern.find(process[stream].bytes(), matched[stream]);
    if (!match) continue;
    matched[stream] = match.end;
    return match;
  }
  return undefined;
}
