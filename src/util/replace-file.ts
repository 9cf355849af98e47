import fs from 'node:fs';
import path from 'node:path';
import { osCall } from './os-error';

/**
 * Gives a file new content in one step, so that a crash or a full disk leaves the old or the new.
 * Refuses unless the file still holds `expected`.
 */
export function replaceFile(file: string, expected: Buffer, content: Buffer): void {
  const target = osCall('open', file, () => fs.realpathSync(file));
  // A rename would get past a read-only mode, which is its owner's way to say no.
  osCall('open', file, () => fs.accessSync(target, fs.constants.W_OK));
  // Root has access to everything.
  if ((osCall('stat', file, () => fs.statSync(target)).mode & 0o222) === 0) {
    throw new Error(`open ${file}: permission denied: the file is read-only`);
  }
  const unique = Math.random().toString(36).slice(2);
  const draft = path.join(path.dirname(target), `.testscript-${unique}.tmp`);
  try {
    osCall('write', file, () => writeDraft(draft, content, fs.statSync(target)));
    const current = osCall('read', file, () => fs.readFileSync(target));
    // Another run over the same scripts may just have made the same update.
    if (current.equals(content)) return;
    if (!current.equals(expected)) throw new Error(`${file} changed on disk while it was running`);
    osCall('rename', file, () => fs.renameSync(draft, target));
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

function writeDraft(draft: string, content: Buffer, original: fs.Stats): void {
  const fd = fs.openSync(draft, 'wx', 0o600);
  try {
    fs.writeFileSync(fd, content);
    try {
      fs.fchownSync(fd, original.uid, original.gid);
    } catch {
      // Only root may give a file away; anyone else becomes the owner, as with any editor.
    }
    fs.fchmodSync(fd, original.mode & 0o7777);
    fs.fsyncSync(fd);
  } finally {
    fs.closeSync(fd);
  }
}
