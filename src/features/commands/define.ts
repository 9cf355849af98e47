import { isUtf8 } from 'node:buffer';
import type { Command, TestScript } from '../../core/api';

/** What of `ts` a command may use to read its arguments. */
export type Parser = Pick<TestScript, 'fatal' | 'parseDuration' | 'unescape'>;

/** What `-check` and the warnings know of a command. `core/line.ts` says what each means. */
export interface ReadyMadeFacts<Args = unknown> {
  parse(ts: Parser, neg: boolean, args: string[]): Args;
  readonly streams?: 'all';
  golden?(): 'json-with-variables';
  readonly sets?: 'named';
  readonly isReadOnly?: boolean;
  readonly takesPlainWords?: boolean;
}

interface ReadyMade<Args> extends ReadyMadeFacts<Args> {
  readonly usage: string;
  readonly summary: string;
  run(ts: TestScript, neg: boolean, args: Args): unknown;
}

/** A command like any of a project's, whose `run` is split so that `-check` can call the first half. */
export function readyMade<Args>({ usage, summary, run, ...facts }: ReadyMade<Args>): Command {
  const command: Command = {
    usage,
    summary,
    run: (ts, neg, args) => run(ts, neg, facts.parse(ts, neg, args)),
  };
  // Not enumerable, so that a project's copy with a `run` of its own does not inherit them.
  return Object.defineProperty(command, Symbol.for('testscript.facts'), { value: facts });
}

export function readText(ts: TestScript, file: string): string {
  const data = ts.readBytes(file);
  if (!isUtf8(data)) ts.fatal(`${file} is not valid UTF-8`);
  return data.toString();
}
