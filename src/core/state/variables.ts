import path from 'node:path';
import { hostVariable } from '../../util/host';
import { nullDevice } from '../../util/paths';

/** Windows ignores case in the names of variables. */
export function variableKey(name: string, platform = process.platform): string {
  return platform === 'win32' ? name.toLowerCase() : name;
}

interface Variable {
  readonly name: string;
  readonly value: string;
  readonly setAt: number;
}

/** A script's environment. */
export class Variables {
  readonly #byKey = new Map<string, Variable>();
  #sets = 0;

  constructor(private readonly onSet: (name: string, value: string) => void) {}

  get(name: string): string | undefined {
    return this.#byKey.get(variableKey(name))?.value;
  }

  /** Empty if it is not set. */
  readonly getenv = (name: string): string => this.get(name) ?? '';

  set(name: string, value: string): void {
    const key = variableKey(name);
    this.#byKey.set(key, { name: this.#byKey.get(key)?.name ?? name, value, setAt: this.#sets++ });
    this.onSet(name, value);
  }

  delete(name: string): void {
    this.#byKey.delete(variableKey(name));
  }

  /** In the order in which they first appeared, which is how `env` lists them. */
  entries(): [name: string, value: string][] {
    return Array.from(this.#byKey.values(), ({ name, value }) => [name, value]);
  }

  /** No process can be given a NUL byte. */
  get hasNul(): boolean {
    for (const { name, value } of this.#byKey.values()) {
      if (name.includes('\0') || value.includes('\0')) return true;
    }
    return false;
  }

  /** A lookup that later changes do not reach. */
  snapshot(): (name: string) => string {
    const copy = new Map(this.#byKey);
    return (name) => copy.get(variableKey(name))?.value ?? '';
  }

  /** In the order in which they were last set and with `PWD` at the end, as Go passes them. */
  forProcess(cwd: string): Record<string, string> {
    const env: Record<string, string> = Object.create(null);
    for (const { name, value } of [...this.#byKey.values()].sort((a, b) => a.setAt - b.setAt)) {
      if (variableKey(name) !== variableKey('PWD')) env[name] = value;
    }
    env.PWD = cwd;
    return env;
  }
}

/** Why a program or hook may not set this variable, if it may not. */
export function variableFault(name: unknown, value: unknown): string | undefined {
  if (typeof name !== 'string' || name === '' || name.includes('=')) {
    return `invalid environment variable key ${JSON.stringify(name)}`;
  }
  if (typeof value === 'string') return undefined;
  return `the value of variable ${name} must be a string, got ${value === null ? 'null' : typeof value}`;
}

const PASSED_THROUGH = ['GOCOVERDIR', 'GORACE', 'NODE_V8_COVERAGE'];
const PASSED_ON_WINDOWS = [
  ...PASSED_THROUGH,
  'SYSTEMROOT',
  'SYSTEMDRIVE',
  'WINDIR',
  'COMSPEC',
  'PATHEXT',
];

/** `NODE_V8_COVERAGE` for scripts alone, and not for the test runner's own processes. */
export const SCRIPTS_COVERAGE = 'TESTSCRIPT_V8_COVERAGE';

export const TEMP_FOLDER = '.tmp';

/** The variables with which every script starts. `programDir` goes first on PATH. */
export function initialVariables(
  workDir: string,
  programDir: string | undefined,
  host: NodeJS.ProcessEnv = process.env,
  platform = process.platform,
): [name: string, value: string][] {
  const windows = platform === 'win32';
  const paths = windows ? path.win32 : path.posix;
  const searchPath = hostVariable('PATH', host, platform) ?? '';
  const tempDir = workDir + paths.sep + TEMP_FOLDER;
  const variables: [string, string][] = [
    ['WORK', workDir],
    ['PATH', [programDir, searchPath].filter(Boolean).join(paths.delimiter)],
    [windows ? 'USERPROFILE' : 'HOME', '/no-home'],
  ];
  if (windows) variables.push(['TMP', tempDir], ['TEMP', tempDir]);
  else variables.push(['TMPDIR', tempDir]);
  variables.push(
    ['devnull', nullDevice(platform)],
    ['/', paths.sep],
    [':', paths.delimiter],
    ['$', '$'],
  );
  for (const name of windows ? PASSED_ON_WINDOWS : PASSED_THROUGH) {
    const ours = name === 'NODE_V8_COVERAGE' ? host[SCRIPTS_COVERAGE] : undefined;
    const value = ours ?? hostVariable(name, host, platform);
    // A relative coverage folder would land in $WORK and be removed with it.
    if (value) variables.push([name, name === 'NODE_V8_COVERAGE' ? paths.resolve(value) : value]);
  }
  variables.push(['exe', windows ? '.exe' : '']);
  return variables;
}

/**
 * A relative entry of the runner's PATH, such as `pnpm exec` adds, means another folder in `$WORK`.
 * It stays, as in Go, and what it meant to the runner follows it.
 */
export function withRunnersFolders(
  searchPath: string,
  runnersPath = hostVariable('PATH') ?? '',
  paths: typeof path = path,
): string {
  const isRelative = (entry: string): boolean =>
    entry !== '' && !paths.isAbsolute(entry.replace(/^"/, ''));
  const relative = runnersPath.split(paths.delimiter).filter(isRelative);
  if (relative.length === 0) return searchPath;
  return searchPath
    .split(paths.delimiter)
    .flatMap((entry) => (relative.includes(entry) ? [entry, paths.resolve(entry)] : [entry]))
    .join(paths.delimiter);
}
