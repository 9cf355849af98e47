import path from 'node:path';
import { hostVariable } from '../../util/host-variable';
import { nullDevice } from '../../util/null-device';

const PASSED_THROUGH = ['GOCOVERDIR', 'GORACE', 'NODE_V8_COVERAGE'];
const PASSED_ON_WINDOWS = [
  ...PASSED_THROUGH,
  'SYSTEMROOT',
  'SYSTEMDRIVE',
  'WINDIR',
  'COMSPEC',
  'PATHEXT',
];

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
    const value = hostVariable(name, host, platform);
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
