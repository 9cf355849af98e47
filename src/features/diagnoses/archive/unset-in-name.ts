import { expand } from '../../../core/language/lexer';
import type { FileSection } from '../parsed-script';
import type { FileRule } from '../rule';

export interface FileNames {
  readonly sections: readonly FileSection[];
  isSet(name: string): boolean;
}

/** Routers name files so, as `routes/$id.tsx`. */
export const unsetInName: FileRule<FileNames> = {
  name: 'unset-in-name',
  check: ({ sections, isSet }) =>
    sections.flatMap(({ name, line }) => {
      const unset: string[] = [];
      expand(name, (variable) => {
        if (!isSet(variable)) unset.push(variable);
        return '';
      });
      if (unset.length === 0) return [];
      const message = `$${unset[0]} is not set, so it is left out of the name ${name}; write $$ for a literal $`;
      return [{ line, message, isNotice: true }];
    }),
};
