/** Replaces control characters, but for tab and newline, with their Unicode pictures. */
export function visible(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]|[\u2028\u2029\ufffe\uffff\p{Surrogate}]/gu, (character) => {
    const code = character.charCodeAt(0);
    if (code < 0x20) return String.fromCharCode(0x2400 + code);
    if (code === 0x2028 || code === 0x2029) return '\u2424';
    return code === 0x7f ? '\u2421' : '\ufffd';
  });
}
