import { expand, type Lookup } from '../../core/language/lexer';
import { type Replacement, replaceEach } from '../../core/state/secrets';
import { toBuffer, toText } from '../../util/bytes';
import type { Reading, ValuesToReplace } from './proposal';
import { escapeText, updateTemplate, withReferences, workDirSpellings } from './template';

/** As `cmp` reads a file. */
export const exactly = (actual: Buffer): Reading => ({
  format: 'exact',
  isMetBy: (golden) => golden.equals(actual),
  content(toReplace) {
    const { workDir, references, masks } = toReplace;
    const values = [...workDirSpellings(workDir), ...references, ...masks];
    if (!values.some(([value]) => actual.includes(toBuffer(value)))) return { data: actual };
    const text = toText(actual);
    const variables = new Set<string>();
    withReferences(text, toReplace, String, (reference) => variables.add(reference));
    const written = variables.size > 0 ? escapeText(text, toReplace) : text;
    return { data: toBuffer(replaceEach(written, masks)), variables: [...variables] };
  },
});

/** As `cmpenv` does. */
export const expanded = (actual: Buffer, found: Buffer, lookup: Lookup): Reading => ({
  format: 'variables',
  isMetBy: (golden) => toBuffer(expand(toText(golden), lookup)).equals(actual),
  content(toReplace) {
    const template = updateTemplate(toText(found), toText(actual), lookup, toReplace);
    return { data: toBuffer(replaceEach(template, inTemplate(toReplace.masks))) };
  },
});

/** As a project's command does, of which we know only the content that it wants. */
export function asGiven(content: Buffer, lookup: Lookup | undefined): Reading {
  if (!lookup) return exactly(content);
  const meaning = (data: Buffer): string => expand(toText(data), lookup).replaceAll('\r\n', '\n');
  return {
    format: 'variables',
    ignoresLineEnds: true,
    isMetBy: (golden) => meaning(golden) === meaning(content),
    content({ workDir, references, masks }: ValuesToReplace) {
      const toReplace = { workDir, references: inTemplate(references) };
      const template = withReferences(toText(content), toReplace);
      return { data: toBuffer(replaceEach(template, inTemplate(masks))) };
    },
  };
}

/** A template spells a value's `$` as `$$`. */
const inTemplate = (replacements: readonly Replacement[]): Replacement[] =>
  replacements.flatMap(([text, by]): Replacement[] => [
    [text, by],
    [text.replaceAll('$', '$$$$'), by],
  ]);
