import fs from 'node:fs';
import path from 'node:path';
import type { Finding } from '../../../core/scenario';
import type { Script } from '../../../core/script';
import { copyFixtures, unpackFiles } from '../../../core/state/files';
import type { ArchiveFile } from '../../../core/txtar/archive';
import { toBuffer } from '../../../util/bytes';
import { tryStat } from '../../../util/files';
import { compareBytes } from '../../../util/go-strings';
import { osCall } from '../../../util/os-error';
import { isWithin, landingPlace } from '../../../util/paths';
import { allMessages } from '../../diagnoses/rule';
import { missingDialect, missingFolder } from '../diagnoses/other-tool';
import { Faults } from '../page-fault';
import type { PageContents } from './contents';
import { type FrontMatter, NO_MATTER } from './front-matter';
import { parseInfo } from './info-string';
import type { PageFile } from './page-file';
import { type PageVariables, setVariables } from './page-variables';
import type { Fence, Page } from './parse-page';

export const textOf = ({ body }: Fence): Buffer =>
  toBuffer(body.map((line) => `${line}\n`).join(''));

/** What a page gives each of its tests: files and variables. Faults are collected. */
export class Sandbox {
  readonly faults = new Faults();
  readonly contents: PageContents;
  readonly matter: FrontMatter = NO_MATTER;
  /** The page's folder. */
  readonly root: string;
  readonly variables: PageVariables;
  /** What may explain any failure of the page. */
  readonly hints = new Set<string>();
  readonly #files: readonly ArchiveFile[];

  constructor(
    readonly file: PageFile,
    readonly page: Page,
  ) {
    const { dialect } = file;
    const { faults } = this;
    this.contents = file.contentsOf(page);
    const folder = path.dirname(file.absolutePath);
    this.root = dialect.tool ? folder : landingPlace(folder);
    for (const entry of faults.attempt(() => dialect.entries(page.frontMatter)) ?? []) {
      this.matter = {
        ...this.matter,
        ...faults.attempt(() => dialect.readEntry(entry, this.matter)),
      };
    }
    const { root, matter } = this;
    const defaults = dialect.variables(root, page.text);
    this.variables = { ...matter, root, defaults, tool: dialect.tool };
    this.#files = this.#fencedFiles();
    for (const hint of allMessages([missingDialect], dialect)) this.hints.add(hint);
    for (const { line, source } of matter.copies) {
      if (tryStat(path.resolve(root, source))) continue;
      faults.add({ line, message: `the fixture ${source} does not exist in the page's folder` });
    }
    if (matter.cwd && !tryStat(path.resolve(root, matter.cwd.dir))?.isDirectory()) {
      faults.add({
        line: matter.cwd.line,
        message: `"cwd" names ${matter.cwd.dir}, which is no folder`,
      });
    }
  }

  /** Gives a test the page's warnings, and the hints to show if it fails. */
  announce({ findings }: Script, warnings: readonly Finding[]): void {
    for (const { line, message, isNotice } of warnings)
      findings[isNotice ? 'notice' : 'warn'](line, message);
    for (const hint of this.hints) findings.suspect(hint);
  }

  /** Returns the directory for the page's commands. Only `$WORK` is ever written to, or removed. */
  fill(script: Script): string {
    const { matter, root } = this;
    const { workDir, settings } = script;
    const missing = setVariables(script, this.variables).find((dir) => !tryStat(dir));
    const hints = allMessages([missingFolder], { missing });
    for (const hint of hints) script.findings.suspect(hint);
    // Each fence of such a page is a later test, which needs the hint too.
    if (this.file.dialect.tool) for (const hint of hints) this.hints.add(hint);
    if (matter.cwd) return path.resolve(root, matter.cwd.dir);
    const { tool } = this.file.dialect;
    const prefix = path.join(workDir, `${tool?.name}-`);
    const dir = tool ? osCall('mkdir', `${prefix}*`, () => fs.mkdtempSync(prefix)) : workDir;
    if (tool && settings.fixtures !== undefined) copyFixtures(script.files, settings.fixtures, dir);
    for (const { source, dest } of matter.copies) {
      const target = path.resolve(dir, dest);
      if (!isWithin(workDir, landingPlace(target))) {
        throw new Error(`the fixture's dest ${dest} is outside the work directory`);
      }
      copyFixtures(script.files, path.resolve(root, source), target);
    }
    const inDir = ({ name, data }: ArchiveFile) => ({
      name: `${path.basename(dir)}/${name}`,
      data,
    });
    unpackFiles(script, tool ? this.#files.map(inDir) : this.#files);
    return dir;
  }

  #fencedFiles(): ArchiveFile[] {
    // In mdspec a later fence replaces the file, and the last line has no end.
    const isOtherTool = this.file.dialect.tool !== undefined;
    const files = new Map<string, ArchiveFile & { readonly line: number }>();
    for (const fence of this.contents.files) {
      const { line } = fence;
      const name = parseInfo(fence.info).options.find(([key]) => key === 'file')?.[1] ?? '';
      const earlier = files.get(path.normalize(name))?.line;
      if (name === '') this.faults.add({ line, message: 'the fence option "file" takes a name' });
      else if (earlier !== undefined && !isOtherTool) {
        const message = `line ${earlier} has a file ${name} already, and all files are written before anything runs`;
        this.faults.add({ line, message });
      }
      const data = isOtherTool ? textOf(fence).subarray(0, -1) : textOf(fence);
      files.set(path.normalize(name), { name, data, line });
    }
    // `requireSortedNames` is about archives. A page may list its files in any order.
    return [...files.values()].sort((a, b) => compareBytes(a.name, b.name));
  }
}
