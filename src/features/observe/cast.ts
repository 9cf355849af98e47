import fs from 'node:fs';
import path from 'node:path';
import type { ScriptHooks } from '../../core/hooks';
import type { Script } from '../../core/script';
import type { Replacement } from '../../core/state/secrets';
import { formatSize } from '../../util/bytes';
import { now } from '../../util/clock';
import { errorMessage } from '../../util/errors';
import { osCall } from '../../util/os-error';
import { asciicast, type Timed } from './asciicast';
import { censor } from './censor';
import { asEvents, type Event } from './events';

type Recorded = Pick<Script, 'name' | 'secrets' | 'workDir' | 'findings'>;

const MOST_OUTPUT = 32 * 2 ** 20;
const LONGEST_NAME = 200;

/** Gives each test a file of its own in a folder, also where file names ignore case. */
export function castFiles(dir: string, names: readonly string[]): Map<string, string> {
  const taken = new Set<string>();
  const files = new Map<string, string>();
  for (const name of names) {
    const safe = name.replace(/[\p{Cc}\\/:*?"<>|]+/gu, '_');
    const stem = Buffer.from(safe).subarray(0, LONGEST_NAME).toString();
    let unique = stem;
    for (let count = 1; taken.has(unique.toLowerCase()); count++) unique = `${stem}#${count}`;
    taken.add(unique.toLowerCase());
    files.set(name, path.resolve(dir, `${unique}.cast`));
  }
  return files;
}

/** Records a script. The file is written at the end, when all of its secrets are known. */
export function cast(script: Recorded, file: string): ScriptHooks {
  const [startedAt, date] = [now(), new Date()];
  const events: Timed[] = [];
  let size = 0;
  const record = (event: Event): void => {
    events.push({ seconds: Math.round((now() - startedAt) * 1000) / 1e6, event });
  };
  const recorder = asEvents((event) => {
    if (event.type !== 'output') return record(event);
    if (size > MOST_OUTPUT) return;
    size += event.text.length;
    record(event);
    const text = `[output after the first ${formatSize(MOST_OUTPUT)} is not recorded]\n`;
    if (size > MOST_OUTPUT) record({ type: 'entry', entry: { kind: 'note', text } });
  });
  return {
    ...recorder,
    ended() {
      recorder.ended();
      const text = asciicast(script.name, date, withoutSecrets(events, script, size > MOST_OUTPUT));
      try {
        osCall('mkdir', path.dirname(file), () =>
          fs.mkdirSync(path.dirname(file), { recursive: true }),
        );
        osCall('write', file, () => fs.writeFileSync(file, text));
      } catch (error) {
        script.findings.fail(0, `cannot write the cast: ${errorMessage(error)}`);
      }
    },
  };
}

function withoutSecrets(events: readonly Timed[], script: Recorded, isCut: boolean): Timed[] {
  const { secrets, workDir } = script;
  const replacements: Replacement[] = [[workDir, '$WORK'], ...secrets.masks];
  const hidden: Timed[] = [];
  let current: Timed;
  const pass = censor(
    { replacements: () => replacements, hideInCommand: (line) => secrets.hideInSource(line) },
    (event) => {
      // What still waits at the end of output that was cut off may be most of a secret.
      const isRemainder = isCut && current.event.type === 'end' && event.type === 'output';
      if (!isRemainder) hidden.push({ seconds: current.seconds, event });
    },
  );
  for (current of events) pass(current.event);
  return hidden;
}
