import path from 'node:path';

const PASSED_THROUGH = ['GOCOVERDIR', 'GORACE', 'NODE_V8_COVERAGE'];
const WINDOWS_NEEDS = ['SYSTEMROOT', 'SYSTEMDRIVE', 'WINDIR', 'COMSPEC', 'PATHEXT'];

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
  const passed = [...PASSED_THROUGH, ...(windows ? WINDOWS_NEEDS : [])];
  return [
    ['WORK', workDir],
    ['PATH', [programDir, host.PATH].filter(Boolean).join(paths.delimiter)],
    [windows ? 'USERPROFILE' : 'HOME', '/no-home'],
    ...(windows ? ['TMP', 'TEMP'] : ['TMPDIR']).map((name): [string, string] => [
      name,
      paths.join(workDir, TEMP_FOLDER),
    ]),
    ['devnull', windows ? 'NUL' : '/dev/null'],
    ['/', paths.sep],
    [':', paths.delimiter],
    ['$', '$'],
    ...passed.flatMap((name): [string, string][] => {
      const value = host[name];
      if (!value) return [];
      // A relative coverage folder would land in $WORK and be removed with it.
      return [[name, name === 'NODE_V8_COVERAGE' ? paths.resolve(value) : value]];
    }),
    ['exe', windows ? '.exe' : ''],
  ];
}
