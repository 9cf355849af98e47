// Why a screen never matched.
import type { Pattern } from '../../../core/language/pattern';
import { firstMessage, type Rule } from '../rule';
import { LARGEST_EXPLAINED, withoutEscapes } from './content';

export interface MissedScreen {
  readonly pattern: Pick<Pattern, 'test'>;
  readonly screen: string;
  /** The same with each wrapped line on one row. */
  readonly unwrapped: string;
  /** All that the program sent to the terminal. */
  readonly output: Buffer;
  /** The value of `TERM`. */
  readonly term: string;
}

const noTerm: Rule<MissedScreen> = {
  name: 'no-term',
  check({ screen, term }) {
    const complaint =
      /not fully functional|\bTERM\b|unknown terminal|opening terminal|terminal entry/i;
    if (term !== '' || !complaint.test(screen)) return undefined;
    return 'scripts have no TERM until they set one; write "env TERM=xterm-256color" before pty-start';
  },
};

const finalBlank: Rule<MissedScreen> = {
  name: 'blank-at-end-of-row',
  check({ pattern, screen }) {
    if (!pattern.test(Buffer.from(screen.replaceAll('\n', ' \n')))) return undefined;
    return 'the rows of a screen never end in a blank; leave it out of the pattern';
  },
};

const wrapped: Rule<MissedScreen> = {
  name: 'wrapped-line',
  check({ pattern, unwrapped }) {
    if (!pattern.test(Buffer.from(unwrapped))) return undefined;
    return 'the text is wrapped at the edge of the screen; give pty-start a wider -size';
  },
};

const gone: Rule<MissedScreen> = {
  name: 'gone-from-screen',
  check({ pattern, output }) {
    if (!pattern.test(withoutEscapes(output.subarray(-LARGEST_EXPLAINED)))) return undefined;
    return 'the program wrote that, but it has scrolled off or been erased; without -screen, waitmatch searches all that was written';
  },
};

const MISSED_SCREEN_HINTS: readonly Rule<MissedScreen>[] = [noTerm, finalBlank, wrapped, gone];

export const missedScreenHints = (miss: MissedScreen): string[] =>
  firstMessage(MISSED_SCREEN_HINTS, miss);
