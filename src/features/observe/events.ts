import { createHash, type Hash } from 'node:crypto';
import { StringDecoder } from 'node:string_decoder';
import type { OutputSource, ScriptHooks } from '../../core/hooks';
import type { LogEntry } from '../../core/state/transcript';
import { type Bytes, toBuffer } from '../../util/bytes';

/** Something that a script did. A source stands for one stream of one program. */
export type Event =
  | { readonly type: 'entry'; readonly entry: LogEntry }
  | { readonly type: 'start' | 'end'; readonly source: OutputSource }
  | { readonly type: 'output'; readonly source: OutputSource; readonly text: string };

const STREAM_LABEL = /^\[std(?:out|err)\]\n$/;

interface Told {
  size: number;
  readonly hash: Hash;
}

/** Tells of output as it comes, and of the log without the output that it repeats. */
export function asEvents(
  tell: (event: Event) => void,
): Required<Pick<ScriptHooks, 'logged' | 'tap' | 'ended'>> {
  const told = new Set<Told>();
  const open = new Set<() => void>();
  let label: LogEntry | undefined;
  let wasRepeat = false;

  const isRepeat = (data: Bytes): boolean => {
    const bytes = toBuffer(data);
    const digest = createHash('sha256').update(bytes).digest();
    const same = [...told].findLast(
      ({ size, hash }) => size === bytes.length && hash.copy().digest().equals(digest),
    );
    return same !== undefined && told.delete(same);
  };
  const tellLabel = (): void => {
    if (label) tell({ type: 'entry', entry: label });
    label = undefined;
  };

  return {
    logged(entry, data) {
      const isPadding = wasRepeat && entry.text === '\n';
      wasRepeat = label !== undefined && entry.kind === 'output' && isRepeat(data);
      if (wasRepeat) label = undefined;
      if (wasRepeat || isPadding) return;
      tellLabel();
      if (entry.kind === 'note' && STREAM_LABEL.test(entry.text)) label = entry;
      else tell({ type: 'entry', entry });
    },
    tap(given) {
      if (given.isUnlogged) return undefined;
      const source = { ...given };
      const sofar = { size: 0, hash: createHash('sha256') };
      const decoder = new StringDecoder();
      const end = (): void => {
        if (!open.delete(end)) return;
        tell({ type: 'output', source, text: decoder.end() });
        tell({ type: 'end', source });
      };
      open.add(end);
      tell({ type: 'start', source });
      return {
        end,
        write(chunk) {
          if (!open.has(end) || chunk.length === 0) return chunk;
          told.add(sofar);
          sofar.size += chunk.length;
          sofar.hash.update(chunk);
          tell({ type: 'output', source, text: decoder.write(chunk) });
          return chunk;
        },
      };
    },
    ended() {
      tellLabel();
      for (const end of open) end();
    },
  };
}
