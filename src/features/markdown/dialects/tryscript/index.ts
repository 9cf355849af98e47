// tryscript 0.1.7.
import { PAGE_SYNTAX } from '../../../match/syntax';
import { entriesOf } from '../../page/matter-entries';
import { projectVariables } from '../../page/project-variables';
import type { Dialect } from '../dialect';
import { PLAIN } from '../plain';
import { configReader } from './config';
import { marginBlocks, readTranscript } from './fences';
import { KEYS, readEntry, settingsOf } from './settings';
import { accepts } from './verdict';

/** For one suite, whose pages share the config file. */
export function tryscript(): Dialect {
  const config = configReader(process.cwd());
  return {
    ...PLAIN,
    findBlocks: marginBlocks,
    roleOf({ body, isClosed, annotation }) {
      if (!isClosed || !body.some((line) => line.startsWith('$ '))) return undefined;
      return annotation?.word === 'skip' ? 'skipped' : 'transcript';
    },
    languages: ['console'],
    whyNoFence: 'tryscript wants just backticks and the language, at the start of a line',
    entries: (yaml) => settingsOf([...config(), ...entriesOf(yaml, 'core')]),
    readEntry,
    keys: KEYS,
    readTranscript,
    variables: (root) => ({ NO_COLOR: '1', ...projectVariables(root) }),
    tool: {
      name: 'tryscript',
      shell: { program: '/bin/sh', keepsState: false },
      timeout: 30_000,
      fixed: { FORCE_COLOR: '0' },
      accepts,
    },
    syntax: {
      ...PAGE_SYNTAX,
      regexpLines: false,
      captures: false,
      escapes: false,
      bracketedEllipsis: false,
      finalEllipsis: true,
      reserved: /^[$>!?] /,
    },
  };
}
