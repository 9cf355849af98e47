import { type ArchiveInput, format } from '../../core/txtar/archive';
import { needsQuote, quote } from '../../core/txtar/markers';
import { quoteMeta } from '../../util/go-strings';

export interface Help {
  readonly status: number;
  readonly stdout: string;
  readonly stderr: string;
  readonly workDir: string;
}

/** Two runs of a program, which show what in its help stays the same. */
export interface Recording {
  readonly program: string;
  readonly runs: readonly [Help, Help];
}

type HelpStream = 'stdout' | 'stderr';

interface Checks {
  readonly lines: readonly string[];
  readonly files?: ArchiveInput['files'];
}

/** Which text a golden file may hold. */
type IsPortable = (text: string) => boolean;

const word = (text: string): string =>
  /^[\w.@+-]+$/.test(text) ? text : `'${text.replaceAll("'", "''")}'`;

/** As `cmpenv` reads it. */
const asTemplate = (run: Help, stream: HelpStream): string =>
  run[stream].replaceAll('$', () => '$$').replaceAll(run.workDir, () => `\${WORK}`);

function wholeText(run: Help, stream: HelpStream, file: string): Checks {
  const isTemplate = run[stream].includes(run.workDir);
  const text = isTemplate ? asTemplate(run, stream) : run[stream];
  const stored = text.endsWith('\n') ? text : `${text}\n`;
  const isQuoted = needsQuote(stored);
  return {
    lines: [
      ...(isQuoted ? [`unquote ${file}`] : []),
      ...(stored === text ? [] : [`trimnl ${file}`]),
      `${isTemplate ? 'cmpenv' : 'cmp'} ${stream} ${file}`,
    ],
    files: [{ name: file, data: isQuoted ? quote(stored) : stored }],
  };
}

function steadyLines({ runs }: Recording, stream: HelpStream, isPortable: IsPortable): Checks {
  const [first = [], second = []] = runs.map((run) => run[stream].split('\n'));
  const steady = first.filter(
    (line) => /^\P{Cc}*\w\P{Cc}*$/u.test(line) && second.includes(line) && isPortable(line),
  );
  const patterns = steady.map((line) => word(`^${quoteMeta(line)}$`));
  return {
    lines: [
      `# Its ${stream} differs between runs or machines, so only what stayed the same is checked.`,
      ...(patterns.length > 0 ? patterns : ['.']).map((pattern) => `${stream} ${pattern}`),
    ],
  };
}

function checksOf(recording: Recording, isPortable: IsPortable, exactly: boolean): Checks[] {
  const { program, runs } = recording;
  const [run, again] = runs;
  const streams = (['stdout', 'stderr'] as const).map((stream): Checks => {
    if (run[stream] === '') return { lines: [`! ${stream} .`] };
    const text = asTemplate(run, stream);
    return exactly && text === asTemplate(again, stream) && isPortable(text)
      ? wholeText(run, stream, `${program.replace(/[^\w.-]/g, '_')}.${stream}`)
      : steadyLines(recording, stream, isPortable);
  });
  const call = `exec ${word(program)} --help`;
  const lines = run.status === 0 ? [call] : [`! ${call}`, `status ${run.status}`];
  return [{ lines: [`# What ${program} prints for --help.`, ...lines] }, ...streams];
}

/**
 * A script that checks the recorded help: `exactly`, with golden files where it can, or else line
 * by line. Text that holds one of `localPaths` would fail on another machine, and is left out.
 */
export function helpScript(
  recordings: readonly Recording[],
  localPaths: readonly string[],
  exactly: boolean,
): string {
  const isPortable: IsPortable = (text) =>
    !text.includes('\ufffd') && !localPaths.some((local) => text.includes(local));
  const checks = recordings.map((recording) => checksOf(recording, isPortable, exactly));
  const phases = checks.map((some) => `${some.flatMap(({ lines }) => lines).join('\n')}\n`);
  const files = checks.flat().flatMap((check) => check.files ?? []);
  return format({ comment: phases.join('\n') + (files.length > 0 ? '\n' : ''), files }).toString();
}
