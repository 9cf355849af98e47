import type { TestCase } from '../core/test-case';
import type { Suite } from '../suite/suite';
import { quoteMeta } from '../util/go-strings';
import { shellQuote } from '../util/shell-quote';
import { type Args, FLAGS, type FlagName } from './options';
import { STDIN_FILE } from './select';

const AFFECT_A_SCRIPT: readonly FlagName[] = [
  ...(['config', 'e', 'continue', 'timeout', 'repeat'] as const),
  ...(['short', 'strict', 'warm', 'cold', 'container', 'dialect'] as const),
];

/** The shell command that runs one test again as it just ran. */
export function rerunCommand(test: TestCase, suite: Suite, args: Args): string | undefined {
  if (test.file === STDIN_FILE) return undefined;
  const isSecret = (name: string): boolean => suite.settings.redact.includes(name);
  const flags = AFFECT_A_SCRIPT.flatMap((name) =>
    (args.given.get(name) ?? []).flatMap((value) => {
      if (!('value' in FLAGS[name])) return value === 'true' ? [`-${name}`] : [];
      const variable = value.split('=')[0] ?? '';
      return [`-${name}`, name === 'e' && isSecret(variable) ? variable : value];
    }),
  );
  const sharesFile = suite.tests.some((other) => other !== test && other.file === test.file);
  // A `#1` that told two files apart is gone when only one is named.
  // A test in a series may need those before it.
  if (sharesFile && !test.series)
    flags.push('-run', `^${quoteMeta(test.name.replace(/#\d+$/, ''))}$`);
  const file = test.file.startsWith('-') ? `./${test.file}` : test.file;
  const command = process.env.npm_command ? 'npx testscript' : 'testscript';
  try {
    return [command, ...[...flags, file].map(shellWord)].join(' ');
  } catch {
    // With no descriptor left to load a module, the failure itself must still be reported.
    return undefined;
  }
}

function shellWord(word: string): string {
  // shell-quote would escape these signs, which is safe but hard to read.
  return /^[\w./=:,@-]+$/.test(word) ? word : shellQuote(word);
}
