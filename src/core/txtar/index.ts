import { format, parse, parseFile } from './archive';
import { needsQuote, quote, unquote } from './quote';
import { write } from './write';

export type { Archive, ArchiveFile, ArchiveInput } from './archive';
export { format, needsQuote, parse, parseFile, quote, unquote, write };

export default { format, needsQuote, parse, parseFile, quote, unquote, write };
