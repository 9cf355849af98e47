import type { Readable } from 'node:stream';
import type { Exit } from '../exit';

export interface SpawnRequest {
  readonly file: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env: Readonly<Record<string, string>>;
  /** What to open as standard input, output and error. */
  readonly streams: readonly string[];
}

export type Request =
  { readonly spawn: SpawnRequest } | { readonly pid: number; readonly signal: NodeJS.Signals };

export type Report =
  | { readonly started: number }
  | { readonly failed: { readonly code: string | undefined; readonly message: string } }
  | { readonly pid: number; readonly exit: Exit };

/** Messages are lines of JSON. */
export function onMessages<Message>(stream: Readable, handle: (message: Message) => void): void {
  let partial = '';
  stream.setEncoding('utf8').on('data', (text: string) => {
    const lines = (partial + text).split('\n');
    partial = lines.pop() ?? '';
    for (const line of lines) handle(JSON.parse(line));
  });
}
