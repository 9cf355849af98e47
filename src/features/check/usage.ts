import type { TestScript } from '../../core/api';
import type { Internals } from '../../core/dispatch/entries';
import { parseDuration } from '../../util/duration';
import { errorMessage } from '../../util/errors';
import { goUnescape } from '../../util/go-strings';

const HAS_BEGUN = Symbol('the command has accepted its arguments');

/** An object with these members, and which stops whoever reaches for another. */
function only<T>(members: object): T {
  return new Proxy(members, {
    get(target, key) {
      if (key in target) return Reflect.get(target, key);
      throw HAS_BEGUN;
    },
    set() {
      throw HAS_BEGUN;
    },
  }) as T;
}

const TS = only<TestScript>({
  parseDuration,
  unescape: goUnescape,
  fatal(message: string) {
    throw new Error(message);
  },
});
const ENGINE = only<Internals>({});

/**
 * Asks one of our own commands what it has against its arguments, so that usage is written down
 * once. Each checks them before it touches the script, and here that first touch stops it.
 */
export async function usageFault(
  run: (ts: TestScript, engine: Internals) => unknown,
): Promise<string | undefined> {
  try {
    await run(TS, ENGINE);
    return undefined;
  } catch (thrown) {
    return thrown === HAS_BEGUN ? undefined : errorMessage(thrown);
  }
}
