/** Quotes words for a POSIX shell, and joins them with spaces. The package loads on first use. */
export function shellQuote(...words: readonly string[]): string {
  return (require('shell-quote') as typeof import('shell-quote')).quote(words);
}
