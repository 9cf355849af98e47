// Fences that were probably meant to run, and do not.

import type { Finding } from '../../../core/scenario';
import { goQuote } from '../../../util/go-strings';
import { isOneEditApart } from '../../../util/spelling';
import type { FileRule } from '../../diagnoses/rule';
import { parseInfo } from '../page/info-string';
import { asOpener, fencesByLine, markerOf, type PageView } from './page';

const notRun = (line: number, reason: string): Finding => ({
  line,
  message: `this fence was not run: ${reason}; mark it "skip" if it is only for show`,
});

function opensTest({ languages }: PageView, text: string | undefined): boolean {
  const opener = asOpener(text);
  if (!opener || opener.options.some(([name]) => name === 'skip' || name === 'file')) return false;
  return languages.includes(opener.language);
}

/** The ways in which Pandoc, R Markdown, Qiita, mdBook and others dress up a language. */
const DRESSED_UP = /^(?:\{\s*(?:#\S+\s+)?|language-)?\.?([a-z]+)(?:$|[\s:,;}|=[(])/;

const wrongLanguage: FileRule<PageView> = {
  name: 'wrong-language',
  check: ({ fences, languages }) =>
    fences.flatMap(({ line, info, role, annotation }) => {
      if (role !== undefined || annotation?.word === 'skip') return [];
      if (/\b(?:skip|ignore|no_?run)\b|\bfile=/.test(info.replace(/"[^"]*"|'[^']*'/g, '')))
        return [];
      const { language } = parseInfo(info);
      if (languages.includes(language)) return [];
      const plain = DRESSED_UP.exec(info.toLowerCase().replace(/\p{Cf}/gu, ''))?.[1];
      // Short names are one letter away from other languages.
      const meant = languages.find(
        (known) => known === plain || (known.length > 4 && isOneEditApart(known, language)),
      );
      if (meant === undefined) return [];
      return [notRun(line, `its language is ${goQuote(language || info)}, not "${meant}"`)];
    }),
};

const notAFence: FileRule<PageView> = {
  name: 'not-a-fence',
  check(page) {
    const owners = fencesByLine(page);
    const isComment = new Array<boolean>(page.lines.length + 1);
    for (const [first, last] of page.comments) isComment.fill(true, first, last + 1);
    return page.lines.flatMap((text, index) => {
      const line = index + 1;
      const owner = owners[line];
      if (isComment[line] || owner?.line === line) return [];
      if (!opensTest(page, text)) return owner ? [] : wrongMarker(page, text, line);
      if (!owner) return [notRun(line, page.whyNoFence)];
      // An example of a fence lies in one with another marker.
      if (!asOpener(text)?.marker.startsWith(markerOf(page, owner))) return [];
      return [notRun(line, `it lies in the fence that line ${owner.line} opens`)];
    });
  },
};

function wrongMarker({ languages }: PageView, text: string, line: number): Finding[] {
  const [, marker = '', language = ''] =
    /^[\s>]*(``|~~|['´‘’｀]{3}|\p{Cf}+```)(\w+)\s*$/u.exec(text) ?? [];
  if (!languages.includes(language)) return [];
  return [notRun(line, `it starts with ${goQuote(marker)}, not with three backticks`)];
}

/** A comment that lacks its `-->` reaches to the end of the page, or of the next comment. */
const unclosedComment: FileRule<PageView> = {
  name: 'unclosed-comment',
  check: (page) =>
    page.comments.flatMap(([first, last]) => {
      const lines = page.lines.slice(first - 1, last);
      const next = lines.findLastIndex((text, index) => index > 0 && text.includes('<!--'));
      const hidden = lines.at(-1)?.includes('-->') ? lines.slice(0, Math.max(next, 0)) : lines;
      const reason = `the comment that line ${first} opens lacks its "-->"`;
      return hidden.flatMap((text, index) =>
        opensTest(page, text) ? [notRun(first + index, reason)] : [],
      );
    }),
};

/** Sphinx's MyST names the language after a directive. */
const inDirective: FileRule<PageView> = {
  name: 'in-directive',
  check: ({ fences, languages }) =>
    fences.flatMap(({ line, info, role, annotation }) => {
      const language = /^\{(?:code-block|code|sourcecode)\}\s+(\w+)\s*$/.exec(info)?.[1] ?? '';
      if (role !== undefined || annotation?.word === 'skip' || !languages.includes(language))
        return [];
      return [
        { ...notRun(line, `its language is ${goQuote(info)}, not "${language}"`), isNotice: true },
      ];
    }),
};

const skippedPastHtml: FileRule<PageView> = {
  name: 'skipped-past-html',
  check: ({ fences, lines, languages }) =>
    fences.flatMap(({ line, info, annotation }, index) => {
      if (annotation?.word !== 'skip' || !languages.includes(parseInfo(info).language)) return [];
      const above = fences[index - 1];
      const from = Math.max(annotation.line, above ? above.line + above.body.length : 0);
      if (!lines.slice(from, line - 1).some((text) => /^\s*<h[1-6][\s>]/i.test(text))) return [];
      const reason = `the <!-- skip --> of line ${annotation.line} holds up to the next Markdown heading, and one in HTML does not end it`;
      return [{ line, message: `this fence was not run: ${reason}`, isNotice: true }];
    }),
};

export const HIDDEN_FENCES = [
  wrongLanguage,
  notAFence,
  unclosedComment,
  inDirective,
  skippedPastHtml,
];
