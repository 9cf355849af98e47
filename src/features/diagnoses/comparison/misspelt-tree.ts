import { closestName } from '../../../util/spelling';
import type { Rule } from '../rule';

/** An empty folder, compared with one of which the archive has nothing. */
export interface EmptyTrees {
  readonly got: string;
  readonly want: string;
  readonly sections: readonly string[];
}

export const misspeltTree: Rule<EmptyTrees> = {
  name: 'misspelt-tree',
  check({ got, want, sections }) {
    const folders = sections
      .filter((name) => name.includes('/'))
      .map((name) => name.replace(/\/.*/, ''));
    // A numbered or longer name, such as want2 or want-empty, is meant.
    const meant = closestName(
      want,
      folders.filter((name) => !want.startsWith(name) && !/\d$/.test(name)),
    );
    return (
      meant &&
      `${got} is empty, and matches only because there is no ${want}; did you mean ${meant}?`
    );
  },
};
