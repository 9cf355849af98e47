// A page of which each fence is a test, as in tryscript and mdspec.

import path from 'node:path';
import { Skip } from '../../core/errors';
import type { Scenario } from '../../core/scenario';
import type { TestCase } from '../../core/test-case';
import { PageStage } from './console/page-stage';
import { type PageContents, uniqueNames } from './page/contents';
import type { PageFile } from './page/page-file';
import type { Fence, Page } from './page/parse-page';
import { Sandbox } from './page/sandbox';
import { Stage } from './stage';

function skipped({ text }: Page, reason: string): Scenario {
  return {
    text,
    outline: () => ({ findings: [] }),
    unpack() {
      throw new Skip(reason);
    },
    play: async () => {},
  };
}

/** The reason for each fence that is skipped. */
function skipReasons({ consoles, skipped }: PageContents): Map<Fence, string> {
  const reasons = new Map(skipped.map((fence) => [fence, 'marked <!-- skip -->']));
  const only = consoles.find(({ annotation }) => annotation?.word === 'only')?.annotation;
  for (const fence of only ? consoles : []) {
    if (fence.annotation?.word !== 'only')
      reasons.set(fence, `line ${only?.line} says <!-- only -->`);
  }
  return reasons;
}

/** Empty if the page cannot be read. */
export function fenceTests(file: PageFile): TestCase[] {
  let page: Page;
  try {
    page = file.read();
  } catch {
    return [];
  }
  const contents = file.contentsOf(page);
  const reasons = skipReasons(contents);
  const common = { file: file.name, absolutePath: file.absolutePath, flush: file.flush };
  const pageName = path.parse(file.name).name;
  // Made late, since a runner's hook may yet make the page's fixtures.
  let current: PageStage | undefined;
  const renew = (): PageStage => {
    current = new PageStage(new Sandbox(file, page));
    return current;
  };
  const stage = new Stage({ ...common, name: pageName, open: renew });
  const unique = uniqueNames((base, count) => `${base} (${count})`);
  const fences = [...contents.consoles, ...contents.skipped].sort((a, b) => a.line - b.line);
  return fences.map((fence) => {
    const name = `${pageName}/${unique(fence.heading?.text || `line ${fence.line}`)}`;
    const reason = reasons.get(fence);
    if (reason) return { ...common, name, open: () => skipped(page, reason) };
    const open = (): Scenario => stage.admit((current ?? renew()).testOf(fence));
    return { ...common, name, series: stage, open };
  });
}
