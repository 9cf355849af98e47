import path from 'node:path';
import { copyFixtures, unpackFiles } from '../../engine/files/unpack';
import type { Script } from '../../engine/script';
import { expand } from '../../language/expand';
import { tryStat } from '../../system/files';
import { isWithin, landingPlace } from '../../system/paths';
import { toBuffer } from '../../text/bytes';
import { compareBytes } from '../../text/go-strings';
import type { ArchiveFile } from '../../txtar/archive';
import { PageFault } from '../page-fault';
import { type FrontMatter, readFrontMatter } from './front-matter';
import type { HiddenFence } from './hidden-fences';
import type { PageFile } from './page-file';
import type { Fence, Page } from './parse-page';
import { projectVariables } from './project-variables';

export const textOf = ({ body }: Fence): Buffer =>
  toBuffer(body.map((line) => `${line}\n`).join(''));

/** What a page gives each of its tests: files and variables. Making one checks them. */
export class Sandbox {
  readonly matter: FrontMatter;
  /** The page's folder. */
  readonly root: string;
  readonly #files: readonly ArchiveFile[];

  constructor(
    readonly file: PageFile,
    readonly page: Page,
    /** To warn of, which only one test of a page does. */
    readonly hidden: readonly HiddenFence[],
  ) {
    this.matter = readFrontMatter(page.frontMatter);
    this.root = landingPlace(path.dirname(file.absolutePath));
    this.#files = this.#fencedFiles();
    for (const { line, source } of this.matter.copies) {
      if (tryStat(path.resolve(this.root, source))) continue;
      throw new PageFault(line, `the fixture ${source} does not exist in the page's folder`);
    }
  }

  fill(script: Script): void {
    for (const { line, message } of this.hidden) script.findings.warn(line, message);
    this.#setVariables(script);
    for (const { source, dest } of this.matter.copies) {
      const target = path.resolve(script.workDir, dest);
      if (!isWithin(script.workDir, landingPlace(target))) {
        throw new Error(`the fixture's dest ${dest} is outside the work directory`);
      }
      copyFixtures(script.files, path.resolve(this.root, source), target);
    }
    unpackFiles(script, this.#files);
  }

  #setVariables(script: Script): void {
    const { root, matter, file, page } = this;
    const wantsProject = /tryscript/i.test(file.name) || page.text.includes('TRYSCRIPT_');
    const defaults = {
      ...file.flavour.variables(root),
      ...(wantsProject && projectVariables(root)),
    };
    for (const [name, value] of Object.entries(defaults)) {
      if (value !== undefined && !script.settings.env.has(name)) script.ts.setenv(name, value);
    }
    const lookup = (name: string): string => script.variables.get(name) ?? process.env[name] ?? '';
    for (const [name, value] of matter.env) script.ts.setenv(name, expand(value, lookup));
    // An entry that expands to nothing would put the page's own folder on PATH.
    const entries = matter.path.map((dir) => expand(dir, lookup)).filter(Boolean);
    if (entries.length === 0) return;
    const dirs = entries.map((dir) => path.resolve(root, dir));
    const missing = dirs.find((dir) => !tryStat(dir));
    if (missing) script.findings.suspect(`"path" names ${missing}, which does not exist`);
    script.ts.setenv(
      'PATH',
      [...dirs, script.ts.getenv('PATH')].filter(Boolean).join(path.delimiter),
    );
  }

  #fencedFiles(): ArchiveFile[] {
    const lines = new Map<string, number>();
    const files = this.file.contentsOf(this.page).files.map(({ name, fence }) => {
      if (name === '') throw new PageFault(fence.line, 'the fence option "file" takes a name');
      const earlier = lines.get(path.normalize(name));
      if (earlier !== undefined) {
        const reason = 'all files are written before anything runs';
        throw new PageFault(
          fence.line,
          `line ${earlier} has a file ${name} already, and ${reason}`,
        );
      }
      lines.set(path.normalize(name), fence.line);
      return { name, data: textOf(fence) };
    });
    // `requireSortedNames` is about archives. A page has the order that its story needs.
    return files.sort((a, b) => compareBytes(a.name, b.name));
  }
}
