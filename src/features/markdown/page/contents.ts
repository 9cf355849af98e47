import type { Finding } from '../../../core/scenario';
import { allFindings } from '../../diagnoses/rule';
import { conflictInPage } from '../diagnoses/conflict-in-page';
import { HIDDEN_FENCES } from '../diagnoses/hidden-fence';
import {
  ignoredFrontMatter,
  keyWithoutSpace,
  oddSpaceInFrontMatter,
} from '../diagnoses/ignored-front-matter';
import { forgottenClose, neverClosed } from '../diagnoses/open-fence';
import { nearPrompt } from '../diagnoses/own-text';
import type { FenceRole, FenceView, PageView } from '../diagnoses/page';
import type { Dialect } from '../dialects/dialect';
import { commonMarkBlocks, type Fence, type Page } from './parse-page';

/** Apart from those about hidden fences. */
const PAGE_WARNINGS = [
  conflictInPage,
  ignoredFrontMatter,
  oddSpaceInFrontMatter,
  keyWithoutSpace,
  nearPrompt,
];

/** A page's fences by what they are for, and what its rules say of it. */
export interface PageContents {
  readonly consoles: readonly Fence[];
  readonly skipped: readonly Fence[];
  /** By a name that comes from the heading above, so that edits elsewhere do not change it. */
  readonly scripts: ReadonlyMap<string, Fence>;
  readonly files: readonly Fence[];
  readonly unclosed: readonly Finding[];
  /** Fences that were probably meant to run, and do not. They are among the warnings too. */
  readonly hidden: readonly Finding[];
  readonly warnings: readonly Finding[];
  /** Why an update must leave the fence alone, if it must. */
  whyNotUpdatable(fence: Fence): Finding | undefined;
}

export function contentsOf(page: Page, dialect: Dialect): PageContents {
  const { languages, whyNoFence, keys } = dialect;
  const fences = page.fences.map((fence) => ({ ...fence, role: dialect.roleOf(fence) }));
  const view: PageView = { ...page, fences, languages, whyNoFence, keys };
  const having = (wanted: FenceRole): Fence[] => fences.filter(({ role }) => role === wanted);
  const name = uniqueNames((base, count) => `${base}-${count}`);
  const unclosed = neverClosed.check(view);
  const leftOpen = forgottenClose.check({ ...view, fences: allFences(page, fences, dialect) });
  const hidden = allFindings(HIDDEN_FENCES, view);
  const [conflict] = conflictInPage.check(view);
  const open = new Map([...unclosed, ...leftOpen].map((finding) => [finding.line, finding]));
  return {
    consoles: having('console'),
    skipped: having('skipped'),
    scripts: new Map(having('script').map((fence) => [name(slug(fence)), fence])),
    files: having('file'),
    unclosed,
    hidden,
    warnings: [...hidden, ...leftOpen, ...allFindings(PAGE_WARNINGS, view)],
    whyNotUpdatable: ({ line }) => conflict ?? open.get(line),
  };
}

/** Includes the fences that the dialect ignores, since their markers show if one is left open. */
function allFences(
  page: Page,
  own: readonly FenceView[],
  { findBlocks }: Dialect,
): readonly FenceView[] {
  if (findBlocks === commonMarkBlocks) return own;
  const roles = new Map(own.map(({ line, role }) => [line, role]));
  const { fences } = commonMarkBlocks(page.lines, page.matterLines);
  return fences.map((fence) => ({ ...fence, role: roles.get(fence.line) }));
}

/** A test name with no character that is special to a shell or to a runner's name filter. */
function slug({ heading }: Fence): string {
  const words = heading?.text.toLowerCase().match(/[\p{L}\p{M}\p{N}_]+/gu);
  return words?.join('-') ?? 'script';
}

/** A function that gives each name out once, and numbers its later uses from 2. */
export function uniqueNames(
  numbered: (base: string, count: number) => string,
): (base: string) => string {
  const taken = new Set<string>();
  const uses = new Map<string, number>();
  return (base) => {
    let count = uses.get(base) ?? 1;
    let name = base;
    while (taken.has(name)) name = numbered(base, ++count);
    uses.set(base, count);
    taken.add(name);
    return name;
  };
}
