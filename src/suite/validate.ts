import { inspect } from 'node:util';
import { variableFault } from '../core/state/variables';
import { didYouMean } from '../util/spelling';
import type { Params } from './params';

/** The params, or what they point at, are wrong, so no script has run. */
export class UsageError extends Error {
  override readonly name = 'UsageError';

  constructor(readonly reason: string) {
    super(`testscript: ${reason}`);
  }
}

/** Throws if a value does not fit the param at `where`. */
type Check = (value: unknown, where: string) => void;

const HOSTS = ['jest', 'node', 'node:test', 'vitest', 'mocha', 'bun'];
const LARGEST_OUTPUT = 2 ** 31 - 1;

// By tag, since under Jest objects from Node's core are of another realm.
const tagOf = (value: unknown): string => Object.prototype.toString.call(value).slice(8, -1);
const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';
const isPath = (value: unknown): boolean => isText(value) || tagOf(value) === 'URL';
const isFunction = (value: unknown): boolean => typeof value === 'function';
const isRecord = (value: unknown): value is Record<string, unknown> =>
  ['Object', 'Module'].includes(tagOf(value)) || value === process.env;

function expect(wanted: string, fits: (value: unknown) => boolean): Check {
  return (value, where) => {
    if (fits(value)) return;
    const got = inspect(value, { depth: 0, breakLength: Number.POSITIVE_INFINITY });
    throw new UsageError(`param "${where}" must be ${wanted}, got ${got}`);
  };
}

const flag = expect('true or false', (value) => typeof value === 'boolean');
const flagOr = (word: string): Check =>
  expect(`true, false or '${word}'`, (value) => typeof value === 'boolean' || value === word);
const text = expect('a string', (value) => typeof value === 'string');
const callback = expect('a function', isFunction);
const filePath = expect('a path or a file: URL', isPath);

const wholeNumber = (least: number, most = Number.POSITIVE_INFINITY): Check =>
  expect(
    `a whole number from ${least} ${Number.isFinite(most) ? `to ${most}` : 'up'}`,
    (value) =>
      typeof value === 'number' && Math.floor(value) === value && value >= least && value <= most,
  );

const oneOrMany = (what: string, fits: (value: unknown) => boolean): Check =>
  expect(`a list of ${what}`, (value) => (Array.isArray(value) ? value : [value]).every(fits));

const oneOf = (names: readonly string[]): Check =>
  expect(`one of ${names.join(', ')}`, (value) => names.includes(value as string));

function fields(checks: Readonly<Record<string, Check>>, required?: string): Check {
  return (value, where) => {
    const within = where === '' ? '' : `${where}.`;
    const given = value as Record<string, unknown>;
    for (const [key, field] of Object.entries(given)) {
      const check = Object.hasOwn(checks, key) ? checks[key] : undefined;
      const suggestion = check ? '' : didYouMean(key, Object.keys(checks));
      if (!check) throw new UsageError(`unknown param "${within}${key}"${suggestion}`);
      if (field !== undefined) check(field, within + key);
    }
    if (required) checks[required]?.(given[required], within + required);
  };
}

function table(checkEntry: Check, isName: (name: string) => boolean = () => true): Check {
  return (value, where) => {
    expect('an object', isRecord)(value, where);
    for (const [name, entry] of Object.entries(value as object)) {
      if (!isName(name)) throw new UsageError(`param "${where}" has an invalid name, "${name}"`);
      checkEntry(entry, `${where}.${name}`);
    }
  };
}

const either =
  (short: Check, long: Check): Check =>
  (value, where) =>
    (isRecord(value) ? long : short)(value, where);

const handler = either(callback, fields({ usage: text, summary: text, run: callback }, 'run'));

const program = either(
  filePath,
  fields(
    { path: filePath, nodeOptions: oneOrMany('strings', isText), warm: flagOr('reload') },
    'path',
  ),
);

const variable: Check = (value, where) => {
  if (where === 'env.WORK') throw new UsageError('param "env" cannot override WORK');
  // The value stays out of the message: it may be a secret.
  const fault = value === undefined ? undefined : variableFault(where.slice('env.'.length), value);
  if (fault) throw new UsageError(`param "env": ${fault}`);
};

const namedPattern: Check = (value, where) => {
  expect('a string in RE2 syntax', isText)(value, where);
  const { namedPatternFault } =
    require('../features/match/regexp') as typeof import('../features/match/regexp');
  const fault = namedPatternFault(where.slice('patterns.'.length), value as string);
  if (fault) throw new UsageError(`param "patterns" ${fault}`);
};

const CHECKS: Record<keyof Params, Check> = {
  root: filePath,
  dir: filePath,
  files: oneOrMany('paths or globs', isPath),
  setup: callback,
  cmds: table(handler, isText),
  condition: callback,
  conditions: table(handler, isText),
  programs: table(program, (name) => /^(?!\.\.?$)[^/\\\0]+$/.test(name)),
  env: table(variable),
  patterns: table(namedPattern),
  fixtures: filePath,
  updateScripts: flag,
  confirmUpdates: flag,
  expand: flagOr('all'),
  skipDefer: flag,
  testWork: flag,
  workdirRoot: filePath,
  requireExplicitExec: flag,
  requireUniqueNames: flag,
  requireSortedNames: flag,
  continueOnError: flag,
  verbose: flag,
  short: flag,
  strict: flag,
  warm: flag,
  cold: flag,
  timeout: expect('a number of milliseconds', (value) => typeof value === 'number' && value >= 0),
  deadline: expect(
    'a Date or epoch milliseconds',
    (value) => ['Date', 'Number'].includes(tagOf(value)) && !Number.isNaN(Number(value)),
  ),
  signal: expect('an AbortSignal', (value) => tagOf(value) === 'AbortSignal'),
  maxOutput: wholeNumber(1, LARGEST_OUTPUT),
  redact: expect('a list of names', (value) => Array.isArray(value) && value.every(isText)),
  concurrency: wholeNumber(1),
  serial: oneOrMany('globs', isText),
  shard: text,
  retries: wholeNumber(0, 1000),
  container: expect('the name of an image', isText),
  dialect: oneOf(['slightish', 'tryscript', 'mdspec']),
  name: expect('a string that is not empty', isText),
  host: oneOf(HOSTS),
};

/** A TypeScript loader may hand over a config's module where its default export was asked for. */
export function withoutWrapper(params: Params): Params {
  const isModule =
    isRecord(params) &&
    Object.keys(params)
      .filter((key) => key !== '__esModule')
      .join() === 'default';
  return isModule ? withoutWrapper(Reflect.get(params, 'default') as Params) : params;
}

export function validate(params: unknown): asserts params is Params {
  if (!isRecord(params)) {
    throw new UsageError(
      `params must be an object such as { dir: 'testdata' }, got ${inspect(params)}`,
    );
  }
  fields(CHECKS)(params, '');
}
