import fs from 'node:fs';
import path from 'node:path';

export const UNIX_SYSTEMS =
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
export function canLink(kind: 'link' | 'symlink', workDir: string): boolean {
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
