// Golden files that no output could match, in the language of the command that compares them.

import path from 'node:path';
import { expand } from '../../core/language/lexer';
import type { ParsedLine } from '../../core/line';
import type { Finding } from '../../core/scenario';
import { toText } from '../../util/bytes';
import type { FileSection, ParsedScript } from '../diagnoses/parsed-script';
import { readJson } from '../json/read';
import { templatesIn } from '../match/json/matcher';
import { templateFault } from '../match/malformed';
import { PAGE_SYNTAX } from '../match/syntax';
import { parseTemplate } from '../match/template';

const VOCABULARY = { constants: new Map(), patterns: new Map(), syntax: PAGE_SYNTAX };
/** What a variable may hold: a value, a key or a part of a string, members, or nothing. */
const SAMPLES = ['0', '"a"', '"a":0', '"a":0,', '0,', ''];

const lastWord = ({ args }: ParsedLine): string =>
  args.findLast(({ value }) => !/^(?:stdout|stderr|ttyout)$/.test(value))?.value ?? '';

export function goldenFindings(archive: ParsedScript): Finding[] {
  const { statements, sections } = archive;
  const writers = statements.filter(
    ({ kind, name, facts }) => kind !== 'program' && name !== 'cd' && !facts.isReadOnly,
  );
  // What a command such as `unquote` or `replace` makes of a file, only a run can tell.
  const changed = new Set(
    writers.flatMap(({ args }) => args.map(({ value }) => path.posix.basename(value))),
  );
  const firstCd = statements.find(({ name }) => name === 'cd')?.number ?? Number.POSITIVE_INFINITY;
  return statements.flatMap((line) => {
    const language = line.facts.golden?.(line.args.map(({ value }) => value));
    const want = language && lastWord(line);
    if (!want || (line.number > firstCd && !want.startsWith('$WORK/'))) return [];
    const name = path.posix.normalize(want.replace(/^\$WORK\/|\/$/g, ''));
    return sections
      .filter(
        (one) =>
          `${one.name}/`.startsWith(`${name}/`) && !changed.has(path.posix.basename(one.name)),
      )
      .flatMap((section) =>
        language === 'wildcards'
          ? wildcardFaults(section)
          : jsonFaults(section, language !== 'json'),
      );
  });
}

function wildcardFaults({ line, data }: FileSection): Finding[] {
  return toText(data)
    .split('\n')
    .flatMap((text, index) => {
      const message = templateFault(parseTemplate(text, VOCABULARY));
      return message ? [{ line: line + 1 + index, message }] : [];
    });
}

function jsonFaults({ name, line, data }: FileSection, hasVariables: boolean): Finding[] {
  const text = toText(data);
  // An empty one waits for an update.
  if (text.trim() === '') return [];
  const readings =
    hasVariables && text.includes('$') ? SAMPLES.map((sample) => sampled(text, sample)) : [text];
  const documents = readings.map(readJson);
  const [only = ''] = documents;
  if (!hasVariables && typeof only !== 'string')
    return templatesIn(only, VOCABULARY).flatMap((template) => {
      const message = templateFault(template);
      return message ? [{ line, message }] : [];
    });
  const faults = documents.filter((read) => typeof read === 'string');
  return faults.length === readings.length ? [{ line, message: `${name} ${faults[0]}` }] : [];
}

/** The text with its strings emptied of variables, and the sample for each other variable. */
function sampled(text: string, sample: string): string {
  const outside = text.replace(/"(?:[^"\\\n]|\\.){0,1000}"/g, (string) =>
    expand(string, () => 'n'),
  );
  return expand(outside, () => sample);
}
