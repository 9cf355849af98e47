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

/** Matches what would differ on another machine or after a release. */
type Local = RegExp;

const VERSION = String.raw`(?<![\d.])\d+\.\d+\.\d+(?:-(?:alpha|beta|rc|next|dev|pre|canary)[\w.]*)?(?!\.?\d)`;

const isPortable = (text: string, local: Local): boolean =>
  !text.includes('\ufffd') && text.search(local) < 0;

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

function withWildcards(text: string, stream: HelpStream, file: string): Checks {
  const data = needsQuote(text) ? quote(text) : text;
  const lines = [...(data === text ? [] : [`unquote ${file}`]), `cmpmatch ${stream} ${file}`];
  return { lines, files: [{ name: file, data }] };
}

function steadyLines({ runs }: Recording, stream: HelpStream, local: Local): Checks {
  const [first = [], second = []] = runs.map((run) => run[stream].split('\n'));
  const steady = first.filter(
    (line) => /^\P{Cc}*\w\P{Cc}*$/u.test(line) && second.includes(line) && isPortable(line, local),
  );
  const patterns = steady.map((line) => word(`^${quoteMeta(line)}$`));
  return {
    lines: [
      `# Its ${stream} differs between runs or machines, so only what stayed the same is checked.`,
      ...(patterns.length > 0 ? patterns : ['.']).map((pattern) => `${stream} ${pattern}`),
    ],
  };
}

function checksOf(recording: Recording, local: Local, exactly: boolean): Checks[] {
  const { program, runs } = recording;
  const [run, again] = runs;
  const streams = (['stdout', 'stderr'] as const).map((stream): Checks => {
    if (run[stream] === '') return { lines: [`! ${stream} .`] };
    const text = asTemplate(run, stream);
    const file = `${program.replace(/[^\w.-]/g, '_')}.${stream}`;
    if (exactly && text === asTemplate(again, stream) && isPortable(text, local))
      return wholeText(run, stream, file);
    const [first = '', second] = runs.map((one) =>
      one[stream].replaceAll(one.workDir, '[CWD]').replace(local, '[..]'),
    );
    return exactly && first === second && isPortable(first, local)
      ? withWildcards(`${first.trimEnd()}\n`, stream, file)
      : steadyLines(recording, stream, local);
  });
  const call = `exec ${word(program)} --help`;
  const lines = run.status === 0 ? [call] : [`! ${call}`, `status ${run.status}`];
  return [{ lines: [`# What ${program} prints for --help.`, ...lines] }, ...streams];
}

/**
 * A script that checks the recorded help: `exactly`, with golden files where it can, or else line
 * by line. A version number or one of `localPaths` becomes a wildcard, or its line is left out.
 */
export function helpScript(
  recordings: readonly Recording[],
  localPaths: readonly string[],
  exactly: boolean,
): string {
  const paths = localPaths.toSorted((a, b) => b.length - a.length).map(quoteMeta);
  const local = new RegExp(
    [...paths, VERSION, `${process.platform}-${process.arch}`].join('|'),
    'g',
  );
  const checks = recordings.map((recording) => checksOf(recording, local, exactly));
  const phases = checks.map((some) => `${some.flatMap(({ lines }) => lines).join('\n')}\n`);
  const files = checks.flat().flatMap((check) => check.files ?? []);
  return format({ comment: phases.join('\n') + (files.length > 0 ? '\n' : ''), files }).toString();
}
