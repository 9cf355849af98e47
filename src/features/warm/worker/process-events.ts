const { apply, getPrototypeOf } = Reflect;

/** Puts `onEvent` between `process.emit` and the listeners, which its `emit` calls. */
export function interceptEvents(
  onEvent: (event: unknown, detail: unknown, emit: () => unknown) => unknown,
): void {
  // There it is under any patch that a program puts on `process` itself.
  const between = getPrototypeOf(process) as object;
  const emitter = getPrototypeOf(between) as NodeJS.EventEmitter;
  function emit(this: unknown, ...args: unknown[]): unknown {
    const pass = (): unknown => apply(emitter.emit, this, args);
    return this === process ? onEvent(args[0], args[1], pass) : pass();
  }
  Object.defineProperty(between, 'emit', { value: emit, configurable: true, writable: true });
}
