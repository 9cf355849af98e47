import path from 'node:path';
import { hostVariable } from '../../system/host-variable';
import { nullDevice } from '../../system/null-device';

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
    [
      'PATH',
      [programDir, hostVariable('PATH', host, platform)].filter(Boolean).join(paths.delimiter),
    ],
    [windows ? 'USERPROFILE' : 'HOME', '/no-home'],
    ...(windows ? ['TMP', 'TEMP'] : ['TMPDIR']).map((name): [string, string] => [
      name,
      paths.join(workDir, TEMP_FOLDER),
    ]),
    ['devnull', nullDevice(platform)],
    ['/', paths.sep],
    [':', paths.delimiter],
    ['$', '$'],
    ...passed.flatMap((name): [string, string][] => {
      const value = hostVariable(name, host, platform);
      if (!value) return [];
      // A relative coverage folder would land in $WORK and be removed with it.
      return [[name, name === 'NODE_V8_COVERAGE' ? paths.resolve(value) : value]];
    }),
    ['exe', windows ? '.exe' : ''],
  ];
}
