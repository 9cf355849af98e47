import type { OutputSource } from '../../core/hooks';
import { type Replacement, replaceEach } from '../../core/state/secrets';
import type { Event } from './events';

/** The end of the longest start of `text` that later text cannot make part of a phrase. */
function safeLength(text: string, phrases: readonly string[]): number {
  let cut = text.length;
  // Each move of the cut may put it inside another phrase.
  for (let before = -1; cut !== before; ) {
    before = cut;
    for (const phrase of phrases) cut = startAcross(text, phrase, cut) ?? cut;
  }
  return cut;
}

/** Where the phrase starts, if it runs across the cut or may do so once more text has come. */
function startAcross(text: string, phrase: string, cut: number): number | undefined {
  const first = phrase.charAt(0);
  let at = text.indexOf(first, cut - phrase.length + 1);
  while (at >= 0 && at < cut) {
    if (phrase.startsWith(text.slice(at, at + phrase.length))) return at;
    at = text.indexOf(first, at + 1);
  }
  return undefined;
}

export interface Hiding {
  /** Asked each time, since a script can gain secrets as it runs. */
  replacements(): readonly Replacement[];
  hideInCommand(line: string): string;
}

/** Takes secrets out of events. Output that may be the start of one waits for what follows it. */
export function censor(hiding: Hiding, tell: (event: Event) => void): (event: Event) => void {
  const undecided = new Map<OutputSource, string>();
  return (event) => {
    const replacements = hiding.replacements();
    if (event.type === 'entry') {
      const { kind } = event.entry;
      const text = replaceEach(event.entry.text, replacements);
      tell({
        ...event,
        entry: { kind, text: kind === 'command' ? hiding.hideInCommand(text) : text },
      });
      return;
    }
    const { source } = event;
    const all = (undecided.get(source) ?? '') + (event.type === 'output' ? event.text : '');
    const phrases = event.type === 'end' ? [] : replacements.map(([phrase]) => phrase);
    const length = safeLength(all, phrases);
    if (length < all.length) undecided.set(source, all.slice(length));
    else undecided.delete(source);
    const text = replaceEach(all.slice(0, length), replacements);
    if (text !== '') tell({ type: 'output', source, text });
    if (event.type !== 'output') tell(event);
  };
}
