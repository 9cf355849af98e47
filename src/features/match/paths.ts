// The paths that start at `[CWD]` or `[ROOT]`, which output may spell in more ways than one.
import { quoteMeta } from '../../util/go-strings';
import { EITHER_SLASH, pathPattern, URL_START, urlPattern } from '../../util/whole-paths';
import { type Part, textPart } from './template';

const ENDS_IN_URL_START = new RegExp(`${URL_START}$`);
const REST_OF_PATH = /^[^\s"'<>|]*/;

const isFolder = (part: Part): part is Extract<Part, { kind: 'constant' }> =>
  part.kind === 'constant' && /^(?:[A-Za-z]:)?[\\/]/.test(part.text);

/** Replaces each stretch of text that continues such a path, which goes on through wildcards. */
function mapRests(parts: readonly Part[], replace: (rest: string) => Part): Part[] {
  let isInPath = false;
  return parts.flatMap((part) => {
    if (isFolder(part)) isInPath = true;
    if (part.kind !== 'text' || !isInPath) return [part];
    const rest = REST_OF_PATH.exec(part.text)?.[0] ?? '';
    isInPath = rest === part.text;
    return [replace(rest), textPart(part.text.slice(rest.length))];
  });
}

/** The parts with patterns for their paths, where those have other spellings. */
export function withLoosePaths(parts: readonly Part[], platform: string): readonly Part[] {
  if (!parts.some(isFolder)) return parts;
  const loose = (regexp: string): Part => ({ kind: 'pattern', source: '', regexp });
  const eitherSlash = (rest: string): Part =>
    loose(
      rest
        .split(/\/|\\{1,2}/)
        .map(quoteMeta)
        .join(EITHER_SLASH),
    );
  return (platform === 'win32' ? mapRests(parts, eitherSlash) : parts).map((part, index, all) => {
    if (!isFolder(part)) return part;
    const previous = all[index - 1];
    const isUrl = previous?.kind === 'text' && ENDS_IN_URL_START.test(previous.text);
    const pattern = (isUrl ? urlPattern : pathPattern)(part.text, platform);
    return pattern === quoteMeta(part.text) ? part : loose(pattern);
  });
}

/** For an update on Windows, so that what it writes passes on other systems too. */
export function withForwardSlashes(parts: readonly Part[], platform: string): readonly Part[] {
  if (platform !== 'win32') return parts;
  return mapRests(parts, (rest) => textPart(rest.replace(/\\{1,2}(?!$)/g, '/')));
}
