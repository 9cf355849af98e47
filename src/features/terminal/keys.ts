// What xterm sends for each key.
import { didYouMean } from '../../util/spelling';

const ESC = '\x1b';
const [SHIFT, ALT, CTRL] = [1, 2, 4];
const MODIFIERS = { shift: SHIFT, alt: ALT, meta: ALT, ctrl: CTRL, control: CTRL };

const CHARACTERS = { Enter: '\r', Tab: '\t', Escape: ESC, Space: ' ', Backspace: '\x7f' };
/** By the last letter of their sequence, whose start depends on the mode. */
const CURSOR_KEYS = { Up: 'A', Down: 'B', Right: 'C', Left: 'D', Home: 'H', End: 'F' };
const LETTERED_KEYS = { F1: 'P', F2: 'Q', F3: 'R', F4: 'S' };
const NUMBERED_KEYS = {
  ...{ Insert: 2, Delete: 3, PageUp: 5, PageDown: 6 },
  ...{ F5: 15, F6: 17, F7: 18, F8: 19, F9: 20, F10: 21, F11: 23, F12: 24 },
};
const ALIASES = {
  ...{ Return: 'Enter', Esc: 'Escape', Del: 'Delete' },
  ...{ ArrowUp: 'Up', ArrowDown: 'Down', ArrowRight: 'Right', ArrowLeft: 'Left' },
};
const NAMES = [CHARACTERS, CURSOR_KEYS, LETTERED_KEYS, NUMBERED_KEYS].flatMap(Object.keys);

/** A key's bytes: as a rule, and once the program has asked for application cursor keys. */
export interface Key {
  readonly normal: string;
  readonly application: string;
}

const inAnyMode = (bytes: string): Key => ({ normal: bytes, application: bytes });

function lookUp<T>(table: Record<string, T>, name: string): T | undefined {
  return Object.entries(table).find(([known]) => known.toLowerCase() === name.toLowerCase())?.[1];
}

/** Reads a name such as `Enter`, `q` or `Ctrl-Left`, in any case. Throws if there is no such key. */
export function parseKey(text: string): Key {
  const [, prefixes = '', last = ''] =
    /^((?:(?:shift|alt|meta|ctrl|control)[-+])*)(.*)$/is.exec(text) ?? [];
  let held = 0;
  for (const word of prefixes.split(/[-+]/)) held |= lookUp(MODIFIERS, word) ?? 0;
  const name = lookUp(ALIASES, last) ?? last;
  const character = [...name].length === 1 ? name : lookUp(CHARACTERS, name);
  if (character === undefined) return functionKey(name, held) ?? unknown(text, name);
  const bytes = characterKey(character, held);
  if (bytes === undefined) throw new Error(`a terminal has no code for the key "${text}"`);
  return inAnyMode(held & ALT ? ESC + bytes : bytes);
}

function unknown(text: string, name: string): never {
  const advice = didYouMean(name, NAMES) || '; "send" types text';
  throw new Error(`unknown key ${JSON.stringify(text)}${advice}`);
}

function functionKey(name: string, held: number): Key | undefined {
  const number = lookUp(NUMBERED_KEYS, name);
  if (number) return inAnyMode(`${ESC}[${number}${held ? `;${held + 1}` : ''}~`);
  const cursor = lookUp(CURSOR_KEYS, name);
  const letter = cursor ?? lookUp(LETTERED_KEYS, name);
  if (!letter) return undefined;
  if (held) return inAnyMode(`${ESC}[1;${held + 1}${letter}`);
  return { normal: `${ESC}${cursor ? '[' : 'O'}${letter}`, application: `${ESC}O${letter}` };
}

function characterKey(character: string, held: number): string | undefined {
  if (held & CTRL) {
    if (held & SHIFT) return undefined;
    if (/[a-z@[\\\]^_]/i.test(character)) return String.fromCharCode(character.charCodeAt(0) & 31);
    return { ' ': '\0', '/': '\x1f', '?': '\x7f', '\x7f': '\b' }[character];
  }
  if (!(held & SHIFT)) return character;
  if (character === '\t') return `${ESC}[Z`;
  return /\p{L}/u.test(character) ? character.toUpperCase() : undefined;
}
