// Version 2 of asciinema's format: a line of JSON for the header, and one for each event.

import type { OutputSource } from '../../core/hooks';
import { DEFAULT_TERMINAL_SIZE } from '../../core/process/executor';
import type { EntryKind, LogEntry } from '../../core/state/transcript';
import { visible } from '../../suite/report/text';
import { wellFormed } from '../../util/bytes';
import type { Event } from './events';

export interface Timed {
  readonly seconds: number;
  readonly event: Event;
}

const STYLES: Partial<Record<EntryKind, number>> = { heading: 2, command: 1, failure: 31 };

/** What a terminal does to the output of a program that writes to it. */
const withReturns = (text: string): string => text.replace(/\r?\n/g, '\r\n');

function drawEntry({ kind, text }: LogEntry): string {
  const style = STYLES[kind];
  const lines = withReturns(kind === 'output' ? text : visible(text));
  return style ? `\x1b[${style}m${lines.replace(/\r\n$/, '')}\x1b[0m\r\n` : lines;
}

export function asciicast(title: string, startedAt: Date, events: readonly Timed[]): string {
  const lines: unknown[] = [];
  const terminals = new Set<OutputSource>();
  const sizes = [];
  let waiting: string[] = [];
  let isMidLine = false;
  for (const { seconds, event } of events) {
    const add = (code: string, text: string) => lines.push([seconds, code, wellFormed(text)]);
    const draw = (text: string): void => {
      add('o', text);
      isMidLine = !text.endsWith('\n');
    };
    if (event.type === 'entry') {
      const { kind, text } = event.entry;
      if (text !== '\n') waiting.push(drawEntry(event.entry));
      if (terminals.size > 0 && kind === 'command') add('m', text.trimEnd());
    } else if (event.type === 'output') {
      if (event.source.terminal) draw(event.text);
      else if (terminals.size > 0) waiting.push(withReturns(event.text));
      else draw(withReturns(event.text));
    } else if (event.source.terminal && event.type === 'start') {
      terminals.add(event.source);
      sizes.push(event.source.terminal);
    } else terminals.delete(event.source);
    // Anything written into a program's drawing would spoil it, so that waits for its end.
    if (terminals.size > 0 || waiting.length === 0) continue;
    draw((isMidLine ? '\r\n' : '') + waiting.join(''));
    waiting = [];
  }
  if (sizes.length === 0) sizes.push(DEFAULT_TERMINAL_SIZE);
  const header = {
    version: 2,
    width: Math.max(...sizes.map(({ columns }) => columns)),
    height: Math.max(...sizes.map(({ rows }) => rows)),
    timestamp: Math.floor(startedAt.getTime() / 1000),
    title,
  };
  return [header, ...lines].map((line) => `${JSON.stringify(line)}\n`).join('');
}
