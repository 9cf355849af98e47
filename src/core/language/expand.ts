import { pathToFileURL } from 'node:url';
import { quoteMeta } from '../../util/go-strings';

export type Lookup = (name: string) => string;

const BARE_NAME = /[*#$@!?\-\d]|\w+/y;

/** Go's `os.Expand`, with `${NAME@R}` for the value quoted as a pattern. We add `@URL`. */
export function expand(text: string, lookup: Lookup): string {
  let dollar = text.indexOf('$');
  if (dollar < 0) return text;
  const lastBrace = text.lastIndexOf('}');
  let result = '';
  let copied = 0;
  for (; dollar >= 0; dollar = text.indexOf('$', copied)) {
    result += text.slice(copied, dollar);
    copied = dollar + 1;
    if (text[copied] === '{') {
      // Go drops `${}` whole, and the first two characters of an unclosed `${`.
      const close = lastBrace > dollar ? text.indexOf('}', copied) : copied;
      const name = text.slice(copied + 1, close);
      if (name !== '') result += variableValue(name, lookup);
      copied = close + 1;
    } else {
      BARE_NAME.lastIndex = copied;
      const name = BARE_NAME.exec(text)?.[0] ?? '';
      result += name === '' ? '$' : lookup(name);
      copied += name.length;
    }
  }
  return result + text.slice(copied);
}

function variableValue(name: string, lookup: Lookup): string {
  if (name.endsWith('@URL')) {
    const file = lookup(name.slice(0, -'@URL'.length));
    return file && pathToFileURL(file).href;
  }
  return name.endsWith('@R') ? quoteMeta(lookup(name.slice(0, -2))) : lookup(name);
}
