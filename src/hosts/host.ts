import { UsageError } from '../suite/validate';
import type { Group } from './group';

/** What `run` needs of a test runner. */
export interface Host {
  /** The runner's name in messages. */
  readonly title: string;
  /** Whether this runner has loaded the calling file. */
  isRunning(): boolean;
  /** The command that has this runner update snapshots, if we can tell when it was given. */
  readonly updateCommand?: string;
  /** Whether the user gave the runner's own flag for updating snapshots. */
  wantsUpdate?(): boolean;
  /** Adds the group's tests, or throws if they would never be run. */
  register(group: Group): void;
}

/** The global object, on which runners keep what no type describes. */
export const globals = globalThis as unknown as Record<string | symbol, unknown>;

export function notRunning({ title }: Host): UsageError {
  return new UsageError(
    `param "host" asks for ${title}, but this file is not being run by ${title}`,
  );
}

export function tooLate({ title }: Host): UsageError {
  return new UsageError(
    `run() was called after ${title} had collected its tests. Call it at the top of a file or directly in a describe block; inside a test or a hook, use "await runScripts()"`,
  );
}

export interface Expect {
  (actual: unknown): { toBe(expected: unknown): void };
  getState?(): { readonly assertionCalls?: number };
}

/** Counts a script as an assertion, for projects that fail a test with none, unless it made one. */
export function countAsAssertion(expect: Expect): void {
  if (!expect.getState?.().assertionCalls) expect(true).toBe(true);
}

/** Makes a property of a runner's record of a test read as `ours()`, unless that is undefined. */
export function override(record: object, key: string, ours: () => unknown): void {
  // An earlier override stays in force beneath this one.
  const { get, set } = Reflect.getOwnPropertyDescriptor(record, key) ?? {};
  let theirs: unknown = Reflect.get(record, key);
  Reflect.defineProperty(record, key, {
    configurable: true,
    enumerable: true,
    get: () => ours() ?? (get ? get.call(record) : theirs),
    set: (value: unknown) => {
      theirs = value;
      set?.call(record, value);
    },
  });
}
