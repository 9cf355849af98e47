// What an update writes in place of text that will be different next time, or is secret.
import type { Replacement } from '../../core/state/secrets';
import { toBuffer } from '../../util/bytes';
import { pathPattern, splitAtPaths, URL_START, urlPattern } from '../../util/whole-paths';
import { visibleLines } from './output-lines';
import { ANY, type Part, textPart } from './template';

export interface Placeholder {
  readonly text: string;
  readonly part: Part;
  /** The pieces of a line around each place where the part can stand. */
  split(line: string): string[];
}

// A shorter value may well turn up in other output by chance.
const SHORTEST_REUSED_CAPTURE = 8;

const exactly = (text: string, part: Part): Placeholder => ({
  text,
  part,
  split: (line) => line.split(text),
});

export function forSecrets(masks: readonly Replacement[], part: Part): Placeholder[] {
  return masks.map(([spelling]) => {
    const [visible, ...more] = visibleLines(toBuffer(spelling));
    return exactly(visible && more.length === 0 ? visible : spelling, part);
  });
}

export function forFolders(
  constants: ReadonlyMap<string, string>,
  platform: string,
): Placeholder[] {
  const folders = Array.from(constants).filter(([, dir]) => /^(?:[A-Za-z]:)?[\\/]./.test(dir));
  return folders.flatMap(([name, text]) => {
    const spellings = `(?<=${URL_START})${urlPattern(text, platform)}|${pathPattern(text, platform)}`;
    const pattern = new RegExp(spellings, 'g');
    const part: Part = { kind: 'constant', source: `[${name}]`, text };
    const whole: Placeholder = { text, part, split: (line) => splitAtPaths(line, pattern) };
    if (name !== 'CWD') return [whole];
    // Within a longer name it is not the work directory, but it is just as random.
    return [whole, { text, part: ANY, split: (line) => line.split(pattern) }];
  });
}

export function forCaptures(captures: Iterable<readonly [string, string]>): Placeholder[] {
  return Array.from(captures)
    .filter(([, value]) => value.length >= SHORTEST_REUSED_CAPTURE)
    .map(([name, value]) => exactly(value, { kind: 'reference', source: `{{${name}}}`, name }));
}

/** A line of output as parts. Longer placeholders go first, so that none breaks up another. */
export function toParts(line: string, placeholders: readonly Placeholder[]): Part[] {
  const present = placeholders.filter(({ split }) => split(line).length > 1);
  const [longest, ...others] = present.sort((a, b) => b.text.length - a.text.length);
  if (!longest) return [textPart(line)];
  return longest
    .split(line)
    .flatMap((piece) => [longest.part, ...toParts(piece, others)])
    .slice(1);
}
