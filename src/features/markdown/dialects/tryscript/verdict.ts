// To tryscript the expected output is one JavaScript regular expression. So a pattern may look
// ahead or span lines, `...` may follow text, and the last newline counts.
import vm from 'node:vm';
import { Fault } from '../../../../core/errors';
import { toBuffer } from '../../../../util/bytes';
import { errorMessage } from '../../../../util/errors';
import { quoteMeta } from '../../../../util/go-strings';
import { visibleLines } from '../../../match/output-lines';
import { type Part, parseTemplate, type Vocabulary } from '../../../match/template';
import { withoutRareCodes } from './codes';

const FINAL_GAP = /(?:\.\.\.|\?\?\?)$/;
/** More is left to the matcher of lines, which needs no copy of it. */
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
    // The sign keeps the blanks before a gap.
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
