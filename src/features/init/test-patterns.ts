import fs from 'node:fs';
import path from 'node:path';
import { listDir } from '../../suite/glob';
import { readManifest } from '../../suite/project/packages';

const RUNNER_CONFIG = /^(?:(?:jest|vitest|vite)\.config\.|\.mocharc)/;
const SETTING = /\b(?:testMatch|include|spec)["']?\s*:[\s[-]*["']?((?:\{[^}]*\}|[^\s"',])+)/;
const ROOTS = /\b(?:roots|rootDir)["']?\s*:[\s[]*["']([^"']+)/;
const GLOB_IN_COMMAND = /[^\s"']*\*[^\s"']*\.[^\s"']+/;

/** One of the paths that a glob matches. */
function instanceOf(glob: string): string {
  return glob
    .replace(/\?\(\*\.\)/g, '*.')
    .replace(/\?\([^)]*\)|\*\*\//g, '')
    .replace(/\{([^,}]*)[^}]*\}|[+@]?\(([^|)]*)[^)]*\)|\[(.)[^\]]*\]/g, '$1$2$3')
    .replaceAll('*', 'a');
}

/**
 * A path at which the runner's settings look for tests, for a package that has none yet.
 * The settings are read as text, since loading them is the runner's business.
 */
export function placeForTests(root: string, testScript: string): string | undefined {
  const { jest, mocha } = readManifest(root);
  const files = listDir(root).filter((entry) => entry.isFile() && RUNNER_CONFIG.test(entry.name));
  const settings = [
    JSON.stringify([jest, mocha]),
    ...files.map(({ name }) => fs.readFileSync(path.join(root, name), 'utf8')),
  ]
    .join('\n')
    .replace(/\bcoverage\s*:\s*\{[^}]*\}/, '')
    .replaceAll(/<rootDir>\/?/g, './');
  const glob = GLOB_IN_COMMAND.exec(testScript)?.[0] ?? SETTING.exec(settings)?.[1];
  const folder = ROOTS.exec(settings)?.[1];
  if (glob === undefined && folder === undefined) return undefined;
  const place = path.posix.join(folder ?? '.', glob === undefined ? 'a.test.js' : instanceOf(glob));
  return /^(?!\.\.\/|\/).*\.[cm]?[jt]s$/.test(place) ? place : undefined;
}
