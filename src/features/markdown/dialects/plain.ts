// Pages that are read without a dialect.

import { constantsFor, PAGE_SYNTAX } from '../../match/syntax';
import { parseConsole } from '../console/parse-console';
import { READERS, readEntry } from '../page/front-matter';
import { parseInfo } from '../page/info-string';
import { projectVariables } from '../page/page-variables';
import { commonMarkBlocks } from '../page/parse-page';
import { entriesOf } from '../page/yaml-entries';
import type { Dialect } from './dialect';

const SCRIPT_LANGUAGES = ['txtar', 'testscript'];

/** Fences in `shellLanguage` run too, if they hold a command. */
const roles =
  (shellLanguage?: string): Dialect['roleOf'] =>
  ({ info, body, annotation }) => {
    const { language, options } = parseInfo(info);
    if (options.some(([name, value]) => name === 'skip' && value !== 'false')) return undefined;
    if (options.some(([name]) => name === 'file')) return 'file';
    if (annotation?.word === 'skip') return undefined;
    if (SCRIPT_LANGUAGES.includes(language)) return 'script';
    const hasCommand = language === shellLanguage && body.some((line) => line.startsWith('$ '));
    return language === 'console' || hasCommand ? 'console' : undefined;
  };

export const PLAIN: Dialect = {
  findBlocks: commonMarkBlocks,
  roleOf: roles(),
  languages: ['console', ...SCRIPT_LANGUAGES],
  whyNoFence:
    'to CommonMark it is no fence, as it is indented or has no blank line between it and HTML',
  entries: entriesOf,
  readEntry,
  keys: [...READERS.keys()],
  readConsole: parseConsole,
  variables: (root, text) => ({
    ROOT: root,
    ...(text.includes('TRYSCRIPT_') && projectVariables(root)),
  }),
  syntax: PAGE_SYNTAX,
  constants: constantsFor,
  statusLine: (status) => `? ${status}`,
};

const ABOUT_TRYSCRIPT: Dialect = {
  ...PLAIN,
  variables: (root) => ({ ROOT: root, ...projectVariables(root) }),
};

const LIKE_TRYSCRIPT: Dialect = {
  ...PLAIN,
  namedLike: 'tryscript',
  roleOf: roles('bash'),
  variables: (root) => ({ ROOT: root, NO_COLOR: '1', FORCE_COLOR: '0', ...projectVariables(root) }),
};

const LIKE_MDSPEC: Dialect = {
  ...PLAIN,
  namedLike: 'mdspec',
  roleOf: roles('sh'),
  variables: (root, text) => ({ ...PLAIN.variables(root, text), ROOT: process.cwd() }),
  syntax: { ...PAGE_SYNTAX, bareEllipsis: true },
  statusLine: (status) => `[${status}]`,
};

/** A page that is named like another tool's gets a few of that tool's defaults. */
export function plainDialect(file: string): Dialect {
  if (/\.tryscript\.md$/i.test(file)) return LIKE_TRYSCRIPT;
  if (/\.spec\.md$/i.test(file)) return LIKE_MDSPEC;
  return /tryscript/i.test(file) ? ABOUT_TRYSCRIPT : PLAIN;
}
