// Settings at the top of a page that have no effect.
import { goQuote } from '../../../util/go-strings';
import type { FileRule } from '../../diagnoses/rule';
import { asOpener, type PageView } from './page';

const ODD_SPACE = /(?![ \t\r\n])\s|\p{Cf}/gu;
const RULE = /^\s*(?:[-\u2013\u2014]{2,}|\u2014|\+{3})\s*$/;
/** A licence or a linter's directive may stand above it. */
const LATEST_START = 20;

function startsKey(keys: readonly string[], text: string): boolean {
  const [, key = ''] = /^\s*(\w+)\s*[:=]/.exec(text.replace(ODD_SPACE, ' ')) ?? [];
  return keys.includes(key);
}

export const ignoredFrontMatter: FileRule<PageView> = {
  name: 'ignored-front-matter',
  check({ lines, matterLines, keys }) {
    if (matterLines > 0) return [];
    const top = lines.slice(0, LATEST_START).map((text) => text.replace(ODD_SPACE, ' '));
    const start = top.findIndex((text) => RULE.test(text) || asOpener(text));
    if (!RULE.test(top[start] ?? '')) return [];
    // Below a line of text the rule underlines a heading.
    if (/^\s*[^\s#<{](?!.*[>}]\s*$)/.test(top[start - 1] ?? '')) return [];
    const below = lines.slice(start + 1);
    const end = below.findIndex((text) => RULE.test(text) || asOpener(text));
    const block = end < 0 ? below : below.slice(0, end);
    const isClosed = below[end]?.trimEnd() === '---';
    const isYaml = /^\s*[\w-]+\s*[:=]/.test(block.find((text) => /^\s*[^\s#]/.test(text)) ?? '');
    if (!isYaml || (start > 0 && !isClosed) || !block.some((text) => startsKey(keys, text))) {
      return [];
    }
    const opening = (lines[start] as string).trimEnd();
    const reason =
      start > 0
        ? 'it must start on the first line; remove what is above it'
        : opening !== '---'
          ? `it must start with "---", not ${goQuote(opening)}`
          : 'it must end with a line "---"';
    return [{ line: start + 1, message: `this front matter is ignored: ${reason}` }];
  },
};

/** To YAML such a space is a letter, so the line sets some other key, or none. */
export const oddSpaceInFrontMatter: FileRule<PageView> = {
  name: 'odd-space-in-front-matter',
  check({ lines, matterLines, keys }) {
    const yaml = lines.slice(1, Math.max(matterLines - 1, 1));
    if (!yaml.some((text) => startsKey(keys, text))) return [];
    return yaml.flatMap((text, index) => {
      const syntax = /^[\s\p{Cf}]*(?:-[\s\p{Cf}]*)?(?:[\w-]+[\s\p{Cf}]*:[\s\p{Cf}]?)?/u.exec(text);
      const [space] = syntax?.[0].match(ODD_SPACE) ?? [];
      if (space === undefined) return [];
      const code = space.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
      const kind = space === '\u00a0' ? 'a no-break space' : 'a special space';
      const message = `this line of the front matter is ignored or misread, since it has ${kind} (U+${code}); type a plain space`;
      return [{ line: index + 2, message }];
    });
  },
};

export const keyWithoutSpace: FileRule<PageView> = {
  name: 'key-without-space',
  check: ({ lines, matterLines, keys }) =>
    lines.slice(0, matterLines).flatMap((text, index) => {
      const [, key = ''] = /^(\w+)(?::\S| *=)/.exec(text) ?? [];
      if (!keys.includes(key)) return [];
      const message = `this line of the front matter is ignored; write "${key}: value", with a space after the colon`;
      return [{ line: index + 1, message }];
    }),
};
