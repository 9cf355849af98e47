const { captureStackTrace } = Error;
const { set } = Reflect;

/** The frames of the running code, innermost first. */
export function callSites(limit = Number.POSITIVE_INFINITY): NodeJS.CallSite[] {
  const { prepareStackTrace, stackTraceLimit } = Error;
  const holder: { stack?: NodeJS.CallSite[] } = {};
  set(Error, 'prepareStackTrace', (_: unknown, sites: unknown) => sites);
  set(Error, 'stackTraceLimit', limit);
  captureStackTrace(holder);
  const sites = holder.stack;
  set(Error, 'prepareStackTrace', prepareStackTrace);
  set(Error, 'stackTraceLimit', stackTraceLimit);
  // A program may have frozen `Error`.
  return typeof sites === 'object' ? sites : [];
}

/** Calls one of Node's functions so that what it throws has no frame of this worker in its stack. */
export function withoutOwnFrames<T>(call: () => T): T {
  // This function's frame, the callback's and the caller's.
  const ours = typeof Error.stackTraceLimit === 'number' ? 3 : 0;
  if (ours) Reflect.set(Error, 'stackTraceLimit', Error.stackTraceLimit + ours);
  try {
    return call();
  } catch (error) {
    if (error instanceof Error && typeof error.stack === 'string') {
      const isOurs = (line: string): boolean =>
        line.startsWith('    at ') && line.includes(__filename);
      error.stack = error.stack
        .split('\n')
        .filter((line) => !isOurs(line))
        .join('\n');
    }
    throw error;
  } finally {
    if (ours) Reflect.set(Error, 'stackTraceLimit', Error.stackTraceLimit - ours);
  }
}
