/** Words for any POSIX shell, each exactly as given. */
export const quote = (...words: readonly string[]): string =>
  words.map((word) => `'${word.split("'").join(`'"'"'`)}'`).join(' ');
