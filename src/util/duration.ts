import { goQuote } from './go-strings';

const MILLISECONDS = new Map([
  ['ns', 1e-6],
  ['us', 1e-3],
  ['µs', 1e-3],
  ['μs', 1e-3],
  ['ms', 1],
  ['s', 1000],
  ['m', 60_000],
  ['h', 3_600_000],
]);

/** Reads Go's duration syntax, such as `1m30s`, as milliseconds. */
export function parseDuration(text: string): number {
  const unsigned = text.replace(/^[-+]/, '');
  if (unsigned === '0') return 0;
  let total = 0;
  let parsed = 0;
  for (const [part, amount, unit = ''] of unsigned.matchAll(/(\d+(?:\.\d*)?|\.\d+)([^\d.]+)/gy)) {
    total += Number(amount) * (MILLISECONDS.get(unit) ?? Number.NaN);
    parsed += part.length;
  }
  if (parsed === 0 || parsed < unsigned.length || !Number.isFinite(total)) {
    throw new SyntaxError(`invalid duration ${goQuote(text)}; write it like 500ms, 2s or 1m30s`);
  }
  return text.startsWith('-') ? -total : total;
}

export function formatDuration(milliseconds: number): string {
  if (milliseconds < 1000) return `${Math.round(milliseconds)}ms`;
  return `${Number((milliseconds / 1000).toFixed(2))}s`;
}
