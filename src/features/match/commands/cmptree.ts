import fs from 'node:fs';
import path from 'node:path';
import { Fault, Mismatch, Stale } from '../../../core/errors';
import type { Script } from '../../../core/script';
import { pathExists, stat } from '../../../util/files';
import { compareBytes } from '../../../util/go-strings';
import { osCall } from '../../../util/os-error';
import { isWithin, landingPlace } from '../../../util/paths';
import { misspeltTree } from '../../diagnoses/comparison/misspelt-tree';
import { allMessages } from '../../diagnoses/rule';
import { ArchiveGoldens } from '../../update/archive-goldens';
import { type Pausable, runInTurns } from '../pausable';
import type { CompareArgs } from './cmpmatch';
import { TreeComparison, type TreeEntry } from './tree-comparison';
import { updateTree, whyNotUpdatable } from './update-tree';

function requireFolder(dir: string): void {
  if (!stat(dir).isDirectory()) throw new Fault(`cmptree: ${dir} is not a directory`);
}

export async function cmptree(script: Script, call: CompareArgs): Promise<void> {
  const { ts, findings } = script;
  const { neg, got, want } = call;
  const [gotDir, wantDir] = [path.resolve(ts.mkAbs(got)), path.resolve(ts.mkAbs(want))];
  requireFolder(gotDir);
  if (isWithin(landingPlace(wantDir), landingPlace(gotDir)))
    throw new Fault(`cmptree: cannot compare ${got} against itself`);
  // An archive cannot hold an empty folder. But a misspelt name must not make `!` pass.
  const hasWant = pathExists(wantDir);
  if (hasWant || neg) requireFolder(wantDir);
  if (!hasWant && ts.cwd !== ts.workDir && pathExists(path.resolve(ts.workDir, want)))
    findings.hint(`${want} is looked for in the current directory; write $WORK/${want}`);
  const read = (dir: string, leftOut: string[]): Promise<Tree> =>
    runInTurns(readTree(dir, leftOut), () => ts.signal);
  const actual = await read(gotDir, [wantDir, path.join(ts.workDir, '.tmp')]);
  const expected: Tree = hasWant ? await read(wantDir, []) : new Map();

  const comparison = new TreeComparison(script, call);
  const entries: TreeEntry[] = [];
  for (const name of [...new Set([...actual.keys(), ...expected.keys()])].sort(compareBytes))
    entries.push(await comparison.entry(name, actual.get(name), expected.get(name)));
  const differing = entries.filter(({ state }) => state !== 'same');
  if (neg && differing.length === 0) throw new Mismatch(`${got} and ${want} do not differ`);
  if (neg) return;

  const goldens = ArchiveGoldens.of(script);
  if (!hasWant && entries.length === 0) {
    const sections = goldens.sections.archive.sections.map(({ name }) => name);
    findings.warn(
      script.steps.line.number,
      ...allMessages([misspeltTree], { got, want, sections }),
    );
  }
  const obstacle = differing.length > 0 ? whyNotUpdatable(script, call, entries) : undefined;
  await script.settings.onMismatch({
    async verify() {
      if (differing.length === 0) return;
      if (goldens.isUpdatingLine && obstacle) findings.hint(obstacle);
      const summary = await comparison.show(differing);
      throw new (obstacle ? Mismatch : Stale)(`${got} and ${want} differ: ${summary}`);
    },
    canStore: () => !obstacle,
    store: () => goldens.updates && updateTree(script, goldens.updates, comparison, entries),
  });
}

/** What is not a folder: a file, or something that an archive cannot hold, in words. */
type Tree = Map<string, 'file' | `a ${string}`>;

/** All below `root` but folders, by paths with slashes. Links are not followed. */
function* readTree(root: string, leftOut: readonly string[]): Pausable<Tree> {
  const tree: Tree = new Map();
  const folders = [''];
  for (const folder of folders) {
    const dir = path.join(root, folder);
    for (const entry of osCall('open', dir, () => fs.readdirSync(dir, { withFileTypes: true }))) {
      const [name, file] = [folder + entry.name, path.join(dir, entry.name)];
      if (leftOut.includes(file)) continue;
      if (entry.isDirectory()) folders.push(`${name}/`);
      else if (entry.isSymbolicLink()) tree.set(name, `a link to ${fs.readlinkSync(file)}`);
      else tree.set(name, entry.isFile() ? 'file' : 'a pipe, socket or device');
    }
    yield;
  }
  return tree;
}
