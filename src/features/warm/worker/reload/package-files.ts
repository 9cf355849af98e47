import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Internal, NodeInternals } from '../node-internals';
import { withoutOwnFrames } from '../stack';
import { stampOf } from './file-stamp';

// Taken now, since a program may patch them.
const { readFileSync, realpathSync } = fs;
const { dirname, join } = path;

const LOOKS_ABOVE = [
  'getNearestParentPackageJSON',
  'getNearestParentPackageJSONType',
  'getPackageScopeConfig',
  'getPackageType',
  'getRootPackageJSON',
];

interface Seen {
  /** Undefined if there was no file. */
  readonly stamp: string | undefined;
  /** Only for a file that is too new for its stamp to be trusted. */
  readonly text?: string;
}

/**
 * The package.json files that Node has looked at. From version 22 it remembers them where nothing
 * can make it forget, so a worker that has seen one change cannot go on.
 */
export class PackageFiles {
  /** By work directory, since no other script's calls go there. The rest are under ''. */
  readonly #seen = new Map<string, Map<string, Seen>>();
  readonly #isRemembered: boolean;
  #workDir = '';

  constructor(node: NodeInternals) {
    const binding =
      Number.parseInt(process.versions.node, 10) > 20 ? node.binding('modules') : undefined;
    this.#isRemembered = binding !== undefined;
    if (!binding) return;
    const watch = (name: string, note: (file: string) => void): void => {
      const apply = (original: Internal, self: unknown, args: string[]): unknown => {
        const [place = ''] = args;
        note(place.startsWith('file:') ? fileURLToPath(place) : place);
        return withoutOwnFrames(() => Reflect.apply(original, self, args));
      };
      if (binding[name]) binding[name] = new Proxy(binding[name], { apply });
    };
    watch('readPackageJSON', (file) => this.#note(file));
    for (const name of LOOKS_ABOVE)
      watch(name, (file) => this.#noteFrom(file, name === 'getRootPackageJSON'));
  }

  /** Call before each call, with its script's work directory. */
  haveChanged(workDir = ''): boolean {
    this.#workDir = workDir;
    for (const dir of new Set(['', workDir])) {
      for (const [file, { stamp, text }] of this.#seen.get(dir) ?? []) {
        if (text === undefined ? look(file).stamp !== stamp : read(file) !== text) return true;
      }
    }
    return false;
  }

  /** Node looks for the entry file's package.json in a way that cannot be watched. */
  noteAbove(entry: string): void {
    if (this.#isRemembered && look(entry).stamp) this.#noteFrom(realpathSync.native(entry));
  }

  #noteFrom(file: string, toRoot = false): void {
    for (let dir = file.endsWith('/') ? file : dirname(file); ; dir = dirname(dir)) {
      if ((this.#note(join(dir, 'package.json')) && !toRoot) || dir === dirname(dir)) return;
    }
  }

  /** Tells whether the file exists. */
  #note(file: string): boolean {
    const dir = file.startsWith(`${this.#workDir}/`) ? this.#workDir : '';
    const files = this.#seen.get(dir) ?? new Map<string, Seen>();
    let seen = files.get(file);
    if (!seen) {
      const { stamp, isSettled } = look(file);
      seen = { stamp, text: isSettled ? undefined : read(file) };
      this.#seen.set(dir, files.set(file, seen));
    }
    return seen.stamp !== undefined;
  }
}

/** To Node, a folder named package.json is no file. */
function look(file: string): { stamp?: string; isSettled: boolean } {
  const { text, isFile, isSettled } = stampOf(file);
  return isFile ? { stamp: text, isSettled } : { isSettled: true };
}

function read(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}
