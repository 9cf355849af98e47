import { format, parse, parseFile, write } from './archive';
import { needsQuote, quote, unquote } from './markers';

export type { Archive, ArchiveFile, ArchiveInput } from './archive';
export { format, needsQuote, parse, parseFile, quote, unquote, write };

export default { format, needsQuote, parse, parseFile, quote, unquote, write };
