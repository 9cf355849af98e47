import { isUtf8 } from 'node:buffer';
import { Fault, Mismatch } from '../../../core/errors';
import type { Script } from '../../../core/script';
import { replaceEach } from '../../../core/state/secrets';
import { EMPTY, toBuffer } from '../../../util/bytes';
import { hasOwnText, type JsonEdit, JsonEditor, KEEP } from '../../json/edit';
import { type JsonDocument, readJson } from '../../json/read';
import { ArchiveGoldens } from '../../update/archive-goldens';
import type { Reading } from '../../update/proposal';
import { JsonDifferences } from '../json/differences';
import { JsonMatcher, templatesIn } from '../json/matcher';
import { templateFault } from '../malformed';
import type { Captures } from '../matcher';
import { type Pausable, runInTurns, runToEnd } from '../pausable';
import { ANY } from '../template';
import { MOST_UNCOVERED, reviserFor } from '../update';
import type { CompareArgs } from './cmpmatch';
import { GAVE_UP, WildcardFiles } from './wildcard-file';

const MOST_LISTED = 50;
/** Stands in for a golden file that is missing or is no JSON. */
const NOTHING = readJson('null') as JsonDocument;

const read = (data: Buffer): JsonDocument | string =>
  isUtf8(data) ? readJson(data.toString()) : 'is not valid UTF-8';

export async function cmpmatchJson(
  script: Script,
  { neg, got, want, hasFlag }: CompareArgs,
): Promise<void> {
  const { files, findings, steps, secrets, transcript, settings } = script;
  const goldens = ArchiveGoldens.of(script);
  const actual = await files.loadStreamOrFile(got);
  const document = read(actual);
  // Not a mismatch, which `!` would accept and an update would store.
  if (typeof document === 'string') throw new Fault(`${got} ${document}`);
  const stored = await goldens.read(got, want);
  const found = stored ?? EMPTY;
  const golden = read(found);
  const isReadable = typeof golden !== 'string';
  if (!isReadable && (neg || !goldens.canStore(want) || hasOwnText(found.toString())))
    throw new Fault(`${want} ${golden}`);

  const wildcards = new WildcardFiles(script, hasFlag);
  const options = wildcards.optionsAsOfNow();
  const run = <T>(work: Pausable<T>): Promise<T> => runInTurns(work, () => script.ts.signal);
  const knownTo = (expected: JsonDocument): Captures =>
    options.known(templatesIn(expected, options.vocabulary));
  const match = (expected: JsonDocument): Pausable<Captures | undefined> =>
    new JsonMatcher(expected, document, options).fits(
      expected.root,
      document.root,
      knownTo(expected),
    );
  const old = isReadable ? golden : NOTHING;
  let captures = isReadable ? await run(match(old)) : undefined;
  if (neg && captures) throw new Mismatch(`${got} unexpectedly matches ${want}`);
  if (neg) {
    const faults = templatesIn(old, options.vocabulary).map((one) =>
      actual.includes(one.source) ? undefined : templateFault(one),
    );
    const fault = options.matcher.gaveUp ? GAVE_UP : faults.find(Boolean);
    if (fault) throw new Fault(`in ${want}: ${fault}`);
    return;
  }

  const json = new JsonMatcher(old, document, options);
  const differences = new JsonDifferences(json, reviserFor(options, ANY), knownTo(old), (text) =>
    secrets.hide(text),
  );
  const edit: JsonEdit = captures ? KEEP : await run(differences.edit(old.root, document.root));
  await settings.onMismatch({
    verify() {
      if (captures) return;
      const { found: all } = differences;
      for (const line of all.slice(0, MOST_LISTED)) transcript.line(line);
      if (all.length > MOST_LISTED)
        transcript.line(`[... ${all.length - MOST_LISTED} more differences ...]`);
      if (options.matcher.gaveUp) findings.hint(GAVE_UP);
      throw goldens.mismatch(
        got,
        want,
        `${got} does not match ${want}${all[0] ? ` at ${all[0]}` : ''}`,
      );
    },
    canStore: () => goldens.canStore(want),
    async store() {
      const matches = captures !== undefined;
      const editor = new JsonEditor(isReadable ? old.text : '', document, differences.spell);
      const text = editor.apply(isReadable ? old.root : undefined, edit);
      const result = readJson(text);
      captures ??= typeof result === 'string' ? undefined : await run(match(result));
      const tooLong = differences.gone.find(({ shown }) => shown > MOST_UNCOVERED);
      if (tooLong)
        throw new Fault(
          `cannot update ${want}: ${tooLong.source} is no longer in the output; change or delete it yourself, since "{...}" would hide what took its place`,
        );
      if (!captures)
        throw new Fault(`cannot update ${want}: no change to it was found that matches the output`);
      findings.notice(
        steps.line.number,
        ...differences.gone.map(
          ({ source }) =>
            `in ${want}, ${source} is no longer in the output, so the update stored the real values in place of the "{...}" beside it`,
        ),
        ...differences.replaced.map(
          (source) => `the update replaced ${source}; if the new value varies, give it a wildcard`,
        ),
      );
      const reading: Reading = {
        format: 'json',
        ignoresLineEnds: true,
        isMetBy(seen) {
          const expected = read(seen);
          return (
            typeof expected !== 'string' && (expected.text === text || !!runToEnd(match(expected)))
          );
        },
        content: ({ masks }) => ({
          data: toBuffer(
            replaceEach(
              text,
              masks.map(([secret]) => [secret, ANY.source]),
            ),
          ),
        }),
      };
      goldens.updates?.accept({ want, actual, found, reading }, matches);
    },
  });
  if (captures) wildcards.keep(captures);
}
