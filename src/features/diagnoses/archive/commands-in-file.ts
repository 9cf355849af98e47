import type { Statement } from '../../../core/language/lexer';
import { countNewlines, splitLines, toText } from '../../../util/bytes';
import type { FileSection, ParsedScript } from '../parsed-script';
import type { FileRule } from '../rule';

const LONGEST_TAIL = 8192;
const HOLDS_COMMANDS =
  /\.(?:txtar|(?:ba|z|k|fi)?sh|bats|bat|cmd|ps1)$|(?:^|\/)(?:\.\w*(?:rc|profile)|Makefile)$/;

const USUAL_CONDITION = /^(?:darwin|linux|net|root|short|symlink|unix|windows|\w+:.+)$/;
const SHELL_SYNTAX = /^set -|^export |"\$|\$[(@]|; (?:then|do)$/m;

/** Such as "exec runs a program". */
const isProse = ({ args }: Statement): boolean =>
  args.length > 2 &&
  args.some(({ raw }) => /^(?:an?|the|is|of|to)$/.test(raw)) &&
  args.every(({ raw }) => /^[a-z]+[.,]?$/.test(raw));

/** A line that no shell script, and little prose, would have. */
function isTelling({ name, args, expects, guards }: Statement): boolean {
  const [first = '', ...rest] = args.map(({ value }) => value);
  if (name === 'cmp') return /^std(?:out|err)$/.test(first) && rest.length === 1;
  if (/^(?:stdout|stderr|exists)$/.test(name)) {
    const isOneOperand = args.length === (first.startsWith('-') ? 2 : 1);
    return isOneOperand && (expects !== 'success' || args.some(({ raw }) => /['.^/]/.test(raw)));
  }
  return (
    args.length > 0 &&
    (/^cmp(?:env|match|tree)$/.test(name) ||
      guards.some((guard) => USUAL_CONDITION.test(guard.name)) ||
      expects === 'failure')
  );
}

interface Tail {
  readonly line: number;
  readonly statements: readonly Statement[];
  /** What lies above it in the section. */
  readonly after: 'nothing' | 'blank line' | 'text';
}

/** The lines at the end of a section that all read as commands. */
function commandTail({ data, line }: FileSection, archive: ParsedScript): Tail | undefined {
  const from = data.length > LONGEST_TAIL ? data.indexOf('\n', -LONGEST_TAIL) + 1 : 0;
  const lines = splitLines(toText(data.subarray(from)));
  const statements: Statement[] = [];
  let start = lines.length;
  let index = lines.length - 1;
  for (; index >= 0; index--) {
    const statement = archive.readLine(lines[index] as string);
    if (!statement) continue;
    if (statement.kind === 'unknown' || /^\s/.test(lines[index] as string)) break;
    statements.push(statement);
    start = index;
  }
  if (statements.length === 0) return undefined;
  const isApart = lines.slice(index + 1, start).some((text) => text.trim() === '');
  const after = index < 0 && from === 0 ? 'nothing' : isApart ? 'blank line' : 'text';
  return { line: line + 1 + countNewlines(data.subarray(0, from)) + start, statements, after };
}

function isStranded(
  { name, data }: FileSection,
  { statements, after }: Tail,
  archive: ParsedScript,
): boolean {
  if (HOLDS_COMMANDS.test(name) || data.toString('latin1', 0, 2) === '#!') return false;
  const text = data.toString('latin1', Math.max(data.length - LONGEST_TAIL, 0));
  if (
    SHELL_SYNTAX.test(text) &&
    !statements.some(({ name: command }) => /^(?:cmp|std)/.test(command))
  )
    return false;
  // A script that the script itself hands to something.
  const opening = splitLines(toText(data.subarray(0, 1024)))
    .map((line) => archive.readLine(line))
    .find(Boolean);
  if (opening && opening.kind !== 'unknown' && archive.names(name) && !archive.compares(name))
    return false;
  const has = (command: RegExp): boolean =>
    statements.some((one) => command.test(one.name) && one.args.length > 0 && !isProse(one));
  const isTold =
    statements.some(isTelling) || (has(/^exec$/) && has(/^(?:stdout|stderr|exists|cmp|grep)$/));
  // A file of nothing but commands is a script, if anything may run it.
  const mayBeRun =
    name.includes('/') || archive.names(name) || /script/.test(archive.script.replace(/#.*/g, ''));
  if (after === 'nothing') return isTold && !mayBeRun;
  const isProgram = archive.statements.some((one) => {
    const words = [one.name, ...one.args.map(({ value }) => value)];
    return (
      words.some((word) => /^(?:(?:ba|da|z)?sh|chmod|stdin)$/.test(word)) &&
      words.some((word) => word.includes(name))
    );
  });
  // Such as the list that an interactive rebase takes.
  if (after === 'text' && archive.names(name) && !archive.compares(name)) return isTold;
  const telling = after === 'blank line' ? /^(?:exec|stdout|stderr|exists|cmp)$/ : /^exec$/;
  return isTold || (has(telling) && !isProgram);
}

export const commandsInFile: FileRule<ParsedScript> = {
  name: 'commands-in-file',
  check: (archive) =>
    archive.sections.flatMap((section) => {
      const tail = commandTail(section, archive);
      if (!tail || !isStranded(section, tail, archive)) return [];
      const message = `this line and those after it are part of the file ${section.name}, and never run; commands go above the first "-- name --" line`;
      return [{ line: tail.line, message }];
    }),
};
