const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;

/** Indented JSON with sorted keys, in which two documents are equal if their values are. */
export function canonicalJson(text: string): string {
  // Parsed as written first, so that an error points at the real text.
  JSON.parse(text);
  // JSON.parse would round large numbers, so they pass through it as tagged strings.
  const tagged = text.replace(TOKEN, (token) =>
    token.startsWith('"') ? `"s${token.slice(1)}` : `"n${canonicalNumber(token)}"`,
  );
  return `${render(JSON.parse(tagged), '')}\n`;
}

/** One spelling for each value: 1.0, 1e0 and 1 are all `1`. */
function canonicalNumber(token: string): string {
  const [, sign, whole = '', fraction = '', power = '0'] =
    /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/i.exec(token) ?? [];
  const significant = (whole + fraction).replace(/^0+/, '');
  const digits = significant.replace(/(?<!0)0+$/, '');
  if (digits === '') return '0';
  const exponent = BigInt(power) + BigInt(significant.length - digits.length - fraction.length);
  if (exponent > 40 || exponent < -40) return `${sign}${digits}e${exponent}`;
  const shift = Number(exponent);
  if (shift >= 0) return sign + digits + '0'.repeat(shift);
  const padded = digits.padStart(1 - shift, '0');
  return `${sign}${padded.slice(0, shift)}.${padded.slice(shift)}`;
}

function render(value: unknown, indent: string): string {
  if (typeof value === 'string') {
    return value.startsWith('n') ? value.slice(1) : JSON.stringify(value.slice(1));
  }
  if (typeof value !== 'object' || value === null) return String(value);
  const inner = `${indent}  `;
  const [open, close] = Array.isArray(value) ? '[]' : '{}';
  const members = Array.isArray(value)
    ? value.map((item) => render(item, inner))
    : Object.entries(value)
        .sort(([a], [b]) => (a < b ? -1 : 1))
        .map(([key, item]) => `${render(key, inner)}: ${render(item, inner)}`);
  if (members.length === 0) return `${open}${close}`;
  return `${open}\n${inner}${members.join(`,\n${inner}`)}\n${indent}${close}`;
}
