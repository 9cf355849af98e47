import type { FileRule } from '../rule';
import { conflictInPage } from './conflict-in-page';
import { ignoredFrontMatter, keyWithoutSpace, oddSpaceInFrontMatter } from './ignored-front-matter';
import { nearPrompt } from './near-prompt';
import type { PageView } from './page';

/** Besides those about fences that do not run. */
export const PAGE_WARNINGS: readonly FileRule<PageView>[] = [
  conflictInPage,
  ignoredFrontMatter,
  oddSpaceInFrontMatter,
  keyWithoutSpace,
  nearPrompt,
];
