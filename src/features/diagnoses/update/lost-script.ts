// Lines of the script that were written below a marker.
import { goQuote } from '../../../util/go-strings';
import type { FileRule } from '../rule';
import type { Overwrite } from './overwrite';

const CHECKS = /^(?:exec|stdout|stderr|exists|grep|cmp\w*|stdin|waitmatch)$/;
/** Output starts with these as often as a script does. */
const PLAIN_WORDS = /^(?:as|at|help|http|kill|press|replace|screen|send|skip|status|stop|wait)$/;
const isProgramText = ({ section, old, isOfTree }: Overwrite): boolean =>
  isOfTree || /\.(?:txtar|\w*sh|bat|cmd|md)$/.test(section.name) || !!old[0]?.startsWith('#!');

/** More wary than the rule for a run, since a wrong guess here only costs an edit by hand. */
function looksLikeCommand(
  { archive, old, section }: Overwrite,
  line: number,
  text: string,
): boolean {
  const statement = archive.readLine(text);
  if (!statement || statement.kind === 'unknown') return false;
  const { name, args, expects } = statement;
  const index = line - section.line - 1;
  const isCommand = (other: string): boolean => archive.readLine(other)?.kind !== 'unknown';
  const rest =
    old.length - index < 50 ? old.slice(index).filter((other) => other.trim() !== '') : [];
  const endsInCommands = rest.length > 0 && rest.every(isCommand);
  // Programs indent the commands that they suggest, but suggest none of our checks.
  if (
    /^\s/.test(text) &&
    !(endsInCommands && rest.some((other) => /^\s*(?:! )?(?:std|cmp)/.test(other)))
  )
    return false;
  // Prose has more words: "stdout is not a terminal".
  const operands = args.filter(({ value }) => !value.startsWith('-')).length;
  if (CHECKS.test(name) && operands > 0)
    return name === 'exec' || operands <= (name.startsWith('std') ? 1 : 2);
  if (expects !== 'success') return true;
  const standsApart = index > 0 && (rest.length > 1 || /^(?:#|$)/.test(old[index - 1] as string));
  return endsInCommands && standsApart && !PLAIN_WORDS.test(name);
}

export const commandsBelowMarker: FileRule<Overwrite> = {
  name: 'commands-below-marker',
  check(change) {
    const { strandedCommands, section, fresh, lost } = change;
    const firstWord = (text: string): string => /^\S*/.exec(text)?.[0] ?? '';
    const printed = new Set(fresh.map(firstWord));
    const doubts = lost.filter(({ text }) => !printed.has(firstWord(text)));
    const found = doubts.find(
      ({ line, text }) =>
        strandedCommands.includes(line) ||
        (!isProgramText(change) && looksLikeCommand(change, line, text)),
    );
    if (!found) return [];
    const message = `${goQuote(found.text)}, looks like a command, but is part of the file ${section.name}; commands go above the first "-- name --" line`;
    return [{ line: found.line, message }];
  },
};

export const commentAboveMarker: FileRule<Overwrite> = {
  name: 'comment-above-marker',
  check(change) {
    const { section, old, fresh, lost } = change;
    const lastText = old.findLastIndex((text) => !/^(?:#(?: |$)|$)/.test(text));
    const index = old.findIndex((text, at) => at > lastText && text.startsWith('# '));
    const line = section.line + 1 + index;
    if (
      lastText < 0 ||
      index < 0 ||
      !lost.some((one) => one.line === line) ||
      (isProgramText(change) && !(change.isOfTree && old[index - 1] === ''))
    )
      return [];
    if (fresh.findLast((text) => text !== '')?.startsWith('#')) return [];
    const message = `${goQuote(old[index] as string)}, looks like a comment, but is part of the file ${section.name}; comments go above the first "-- name --" line`;
    return [{ line, message }];
  },
};
