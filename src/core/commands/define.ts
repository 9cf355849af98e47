import type { CommandEntry } from '../dispatch/entries';
import { Fault } from '../errors';

export const ANY = Number.POSITIVE_INFINITY;

interface Definition {
  readonly name: string;
  readonly usage: string;
  readonly summary: string;
  /** The least and the most arguments. Absent where `run` has flags to take off first. */
  readonly arity?: readonly [least: number, most: number];
  readonly negatable?: boolean;
  /** Go checks a few commands' arguments before their `!`. */
  readonly arityFirst?: boolean;
  readonly run: CommandEntry['run'];
}

export function usageError(name: string, usage: string): Fault {
  return new Fault(`usage: ${name} ${usage}`);
}

function define(origin: CommandEntry['origin'], definition: Definition): CommandEntry {
  const { name, usage, summary, arity = [0, ANY], negatable, arityFirst, run } = definition;
  return {
    name,
    origin,
    usage: negatable ? `[!] ${name} ${usage}` : usage,
    summary,
    run(ts, neg, args, engine) {
      const fits = args.length >= arity[0] && args.length <= arity[1];
      if (neg && !negatable && (fits || !arityFirst)) throw new Fault(`unsupported: ! ${name}`);
      if (!fits) throw usageError(name, usage);
      return run(ts, neg, args, engine);
    },
  };
}

/** One of Go's commands. Its messages are Go's. */
export const goCommand = (definition: Definition): CommandEntry => define('go', definition);

/** A command that Go lacks, which a project may replace. */
export const addedCommand = (definition: Definition): CommandEntry =>
  define('addition', definition);
