// To tryscript the expected output is one JavaScript regular expression. So a pattern may look
// ahead or span lines, `...` may follow text, and the last newline counts.
import vm from 'node:vm';
import { Fault } from '../../../../core/errors';
import { toBuffer, toText } from '../../../../util/bytes';
import { errorMessage } from '../../../../util/errors';
import { quoteMeta } from '../../../../util/go-strings';
import { visibleLines } from '../../../match/output-lines';
import { type Part, parseTemplate, type Vocabulary } from '../../../match/template';

const ESC = '\x1b';
const NOT_PAYLOAD = `${ESC}\x18\x1a\x80-\x9f`;
const END = `${ESC}\\\\|\x9c`;

/** tryscript ignores more terminal codes than we do, such as those that save the cursor. */
const RARE_CODES = new RegExp(
  [
    // Titles and links, then device strings. Each code also has a form that starts with one character.
    `(?:${ESC}\\]|\x9d)[^\x07${NOT_PAYLOAD}]*(?:\x07|${END})`,
    `(?:${ESC}[PX^_k]|[\x90\x98\x9e\x9f])[^${NOT_PAYLOAD}]*(?:${END})`,
    '\x9b[0-?]*[ -/]*[@-~]',
    // Character sets, then the cursor, the keypad and resets.
    `${ESC}[ -/]+[0-~]`,
    `${ESC}[0-9<=>A-PR-TZcf-oq-uy|}~]`,
  ].join('|'),
  'g',
);

const withoutRareCodes = (data: Buffer): Buffer => toBuffer(toText(data).replace(RARE_CODES, ''));

const FINAL_GAP = /(?:\.\.\.|\?\?\?)$/;
/** Larger output is left to our own matcher, which does not copy it. */
const LARGEST = 8 * 2 ** 20;
const TAIL_BYTES = 4096;
/** Such an expression may backtrack for ever, and no timer would get a turn. */
const PATIENCE_MS = 5000;

function sourceOf(part: Part): string {
  if (part.kind === 'any') return '[^\\n]*';
  if (part.kind === 'pattern') return `(${part.regexp})`;
  return quoteMeta(part.kind === 'text' || part.kind === 'constant' ? part.text : part.source);
}

function endsInNewline(output: Buffer): boolean {
  const continued = Buffer.concat([output.subarray(-TAIL_BYTES), Buffer.from('.')]);
  return visibleLines(continued).at(-1)?.trim() === '.';
}

export function accepts(
  expected: readonly string[],
  output: Buffer,
  vocabulary: Vocabulary,
): boolean | undefined {
  if (output.length > LARGEST) return undefined;
  const pieces = visibleLines(withoutRareCodes(toBuffer(expected.join('\n')))).map((line) => {
    // The "#" stops the blanks before a final gap from being trimmed.
    const { parts } = parseTemplate(`${line.replace(FINAL_GAP, '')}#`, vocabulary);
    const source = parts.map(sourceOf).join('').slice(0, -1);
    return source + (FINAL_GAP.test(line) ? '(?:[^\\n]*\\n)*' : '\\n');
  });
  const plain = withoutRareCodes(output);
  const visible = visibleLines(plain).join('\n');
  const text = visible !== '' && endsInNewline(plain) ? `${visible}\n` : visible;
  try {
    const regexp = new RegExp(`^${pieces.join('')}$`, 's');
    return vm.runInNewContext('regexp.test(text)', { regexp, text }, { timeout: PATIENCE_MS });
  } catch (error) {
    throw new Fault(`cannot match the output as tryscript does: ${errorMessage(error)}`);
  }
}
