import type { OutputSource, ScriptHooks } from '../../core/hooks';
import type { Script } from '../../core/script';
import { type Replacement, Secrets } from '../../core/state/secrets';
import type { TestCase } from '../../core/test-case';
import { logLines } from '../../suite/report/details';
import { defuse, oneLine, type Paint, visible } from '../../suite/report/text';
import { censor } from './censor';
import { asEvents, type Event } from './events';
import { type FutureSecrets, futureSecrets } from './future-secrets';

export interface Printer {
  write(text: string): void;
  readonly paint: Paint;
}

/** The commands of CI systems, which the printer can break up only if it gets them whole. */
const KEPT_WHOLE = ['##[', '##vso', '##teamcity['].map((text): Replacement => [text, text]);

/** Shows a script's log and its programs' output as they come. */
export function liveLog(script: Script, test: TestCase, { write, paint }: Printer): ScriptHooks {
  const { settings, secrets, steps, variables, workDir } = script;
  const { literals, lastLine, lastCustomLine } = readAhead(test, settings);
  const future = new Secrets(settings.redact);
  for (const [name, value] of literals) future.note(name, value);
  const print = livePrinter(write, paint);
  const note = (text: string): void => print({ type: 'entry', entry: { kind: 'note', text } });
  const show = censor(
    {
      replacements: () => [[workDir, '$WORK'], ...secrets.masks, ...future.masks, ...KEPT_WHOLE],
      hideInCommand: (line) => secrets.hideInSource(line),
    },
    print,
  );

  let held: Event[] | undefined = [];
  let hasExplained = false;
  const release = (): void => {
    for (const event of held ?? []) show(event);
    held = undefined;
  };
  const riskyUpTo = (): number => {
    const lacksValue = settings.redact.some((name) => variables.getenv(name) === '');
    return Math.max(lastLine, lacksValue ? lastCustomLine : 0);
  };
  let isMuted = false;
  const events = asEvents((event) => {
    if (script.isSuperseded()) {
      if (!isMuted) note('[the script runs again with no warm calls]');
      isMuted = true;
      held = undefined;
      return;
    }
    if (held && (settings.redact.length === 0 || steps.line.number > riskyUpTo())) release();
    if (!held) return show(event);
    held.push(event);
    if (hasExplained || event.type !== 'start' || riskyUpTo() === 0) return;
    hasExplained = true;
    note(`[output is held back until line ${riskyUpTo()} has run, since it may set a secret]`);
  });

  write(`${paint('cyan', 'RUN')} ${oneLine(test.name)}\n`);
  if (settings.testWork) note(`WORK=${workDir}`);
  return {
    ...events,
    async failed() {
      if (!steps.proceeds) release();
    },
    ended() {
      release();
      events.ended();
    },
  };
}

function readAhead(test: TestCase, { redact, registry }: Script['settings']): FutureSecrets {
  try {
    if (redact.length > 0) return futureSecrets(test.open(), redact, registry);
  } catch {
    // The script will fail of the same cause, before it has run anything.
  }
  return { literals: [], lastLine: 0, lastCustomLine: 0 };
}

/** Writes events in the form of the report's log, and a line even before it is whole. */
function livePrinter(write: (text: string) => void, paint: Paint): (event: Event) => void {
  const bar = `  ${paint('dim', '|')} `;
  let speaker: OutputSource | undefined;
  let isMidLine = false;
  const writeLines = (lines: readonly string[]): void => {
    write((isMidLine ? '\n' : '') + lines.map((line) => `${bar}${line}\n`).join(''));
    isMidLine = false;
    speaker = undefined;
  };
  return (event) => {
    if (event.type === 'entry') {
      writeLines(event.entry.text === '\n' ? [] : logLines([event.entry], paint));
    } else if (event.type === 'output') {
      const { job, stream } = event.source;
      const label = defuse(visible(job === undefined ? stream : `${job} ${stream}`));
      if (speaker !== event.source) writeLines([`[${label}]`]);
      speaker = event.source;
      const text = defuse(visible(event.text)).replace(/\n(?!$)/g, `\n${bar}`);
      write(isMidLine ? text : bar + text);
      isMidLine = !text.endsWith('\n');
    } else if (event.type === 'end' && speaker === event.source) {
      writeLines([]);
    }
  };
}
