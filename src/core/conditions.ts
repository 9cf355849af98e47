import fs from 'node:fs';
import path from 'node:path';
import type { TestScript } from './api';
import type { Internals } from './commands/define';
import type { ConditionEntry, Origin } from './registry';

const UNIX_SYSTEMS =
  'aix android darwin dragonfly freebsd hurd illumos ios linux netbsd openbsd solaris'.split(' ');

export const SYSTEMS = [...UNIX_SYSTEMS, 'js', 'nacl', 'plan9', 'windows', 'zos'].sort();

export const ARCHITECTURES = [
  ...'386 amd64 amd64p32 arm armbe arm64 arm64be loong64 mips mipsle mips64 mips64le'.split(' '),
  ...'mips64p32 mips64p32le ppc ppc64 ppc64le riscv riscv64 s390 s390x sparc sparc64 wasm'.split(
    ' ',
  ),
];

/** Go's name for one of Node's platforms. */
export function goos(platform: string = process.platform): string {
  return { win32: 'windows', sunos: 'solaris', os390: 'zos' }[platform] ?? platform;
}

/** Go's name for one of Node's architectures. */
export function goarch(arch: string = process.arch, littleEndian = isLittleEndian()): string {
  if (arch === 'ppc64' && littleEndian) return 'ppc64le';
  return { x64: 'amd64', ia32: '386', mipsel: 'mipsle' }[arch] ?? arch;
}

function isLittleEndian(): boolean {
  return new Uint8Array(Uint16Array.of(1).buffer)[0] === 1;
}

/** Tries it, since on Windows and some file systems it depends on the user and the disk. */
function canLink(kind: 'link' | 'symlink', workDir: string): boolean {
  let dir: string | undefined;
  try {
    dir = fs.mkdtempSync(`${workDir}.probe-`);
    const original = path.join(dir, 'original');
    fs.writeFileSync(original, '');
    (kind === 'link' ? fs.linkSync : fs.symlinkSync)(original, path.join(dir, 'link'));
    // Wine reports success, and makes nothing.
    return fs.existsSync(path.join(dir, 'link'));
  } catch {
    return false;
  } finally {
    if (dir !== undefined) fs.rmSync(dir, { recursive: true, force: true });
  }
}

export function isAtLeast(version: string, wanted: string): boolean {
  if (!/^\d+(?:\.\d+){0,2}$/.test(wanted)) throw new Error('want a version such as 22 or 22.3');
  const have = version.split('.').map((part) => Number.parseInt(part, 10));
  const differences = wanted.split('.').map((part, index) => (have[index] ?? 0) - Number(part));
  return (differences.find((difference) => difference !== 0) ?? 0) >= 0;
}

/** `label` is one name, several with commas between, or `name:SUFFIX`. */
export function defineCondition<Context>(
  origin: Origin,
  label: string,
  summary: string,
  run: ConditionEntry<Context>['run'],
): ConditionEntry<Context> {
  const prefix = label.slice(0, label.indexOf(':') + 1);
  const names = label.split(', ');
  const match = (text: string): string | undefined => {
    if (prefix !== '') return text.startsWith(prefix) ? text.slice(prefix.length) : undefined;
    return names.includes(text) ? text : undefined;
  };
  return { origin, label, summary, match, run };
}

const go = (
  label: string,
  summary: string,
  run: ConditionEntry<Internals>['run'],
): ConditionEntry<Internals> => defineCondition('go', label, summary, run);

async function hasGo(ts: TestScript, version: string, script: Internals): Promise<boolean> {
  if (!script.processes.find('go')) return false;
  const installed = /\bgo(\d+\.\d+)/.exec(await ts.output('go', 'version'))?.[1] ?? '0';
  return installed.split('.')[0] === version.split('.')[0] && isAtLeast(installed, version);
}

export const goConditions: readonly ConditionEntry<Internals>[] = [
  go(
    'short',
    'The run is short: the short param or -short.',
    (_ts, _name, script) => script.settings.short,
  ),
  go(
    'net',
    'The network may be used: the run is not short.',
    (_ts, _name, script) => !script.settings.short,
  ),
  go('link', 'Hard links can be made.', (ts) => canLink('link', ts.workDir)),
  go('symlink', 'Symbolic links can be made.', (ts) => canLink('symlink', ts.workDir)),
  go('unix', 'The system is like Unix.', () => UNIX_SYSTEMS.includes(goos())),
  go('exec:PROGRAM', "The program is on the script's PATH.", (_ts, name, script) =>
    script.processes.find(name),
  ),
  go('gc, gccgo', 'gc is always true, and gccgo never.', (_ts, name) => name === 'gc'),
  {
    ...go('go1.N', "The go on the script's PATH is at least this version.", hasGo),
    match: (text) => /^go([1-9]\d*\.[1-9]\d*)$/.exec(text)?.[1],
  },
  go(SYSTEMS.join(', '), 'This is the operating system.', (_ts, name) => name === goos()),
  go(ARCHITECTURES.join(', '), 'This is the architecture.', (_ts, name) => name === goarch()),
];
