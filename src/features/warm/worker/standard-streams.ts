import type { Internal } from './node-internals';

const NAMES = ['stdin', 'stdout', 'stderr'] as const;

/** One of the standard streams, for modules that hold on to it while each call has its own. */
class HeldStream {
  readonly facade: object;
  #current: Internal;
  #asMade: { properties: Internal; listeners: unknown[] } | undefined;
  #adapt: ((stream: Internal) => void) | undefined;

  constructor(private readonly make: () => Internal) {
    this.facade = new Proxy(
      {},
      {
        get: (_, key) => this.#stream[key],
        set: (_, key, value) => Reflect.set(this.#stream, key, value),
        has: (_, key) => key in this.#stream,
        deleteProperty: (_, key) => Reflect.deleteProperty(this.#stream, key),
        defineProperty: (_, key, property) =>
          Reflect.defineProperty(this.#stream, key, { configurable: true, ...property }),
        getPrototypeOf: () => Reflect.getPrototypeOf(this.#stream),
        ownKeys: () => Reflect.ownKeys(this.#stream),
        getOwnPropertyDescriptor: (_, key) => {
          const property = Reflect.getOwnPropertyDescriptor(this.#stream, key);
          return property && { ...property, configurable: true };
        },
      },
    );
  }

  get wasUsed(): boolean {
    const stream = this.#current;
    return stream?.bytesWritten > 0 || stream?.readableDidRead || stream?.readableFlowing === true;
  }

  /** The listeners and patches that are on the stream now go on each later one. */
  keepChanges(): void {
    const stream = this.#current;
    const asMade = this.#asMade;
    if (!stream || !asMade) return;
    const patches = Object.entries(stream).filter(
      ([key, value]) => !key.startsWith('_') && value !== asMade.properties[key],
    );
    const added = listenersOf(stream).filter(([, raw]) => !asMade.listeners.includes(raw));
    const limit = stream.getMaxListeners();
    this.#adapt = (later) => {
      Object.assign(later, Object.fromEntries(patches)).setMaxListeners(limit);
      for (const [event, raw] of added)
        later[raw.listener ? 'once' : 'on'](event, raw.listener ?? raw);
    };
  }

  release(): void {
    this.#current = undefined;
  }

  get #stream(): Internal {
    if (this.#current) return this.#current;
    const stream = this.make();
    this.#current = stream;
    this.#asMade ??= {
      properties: { ...stream },
      listeners: listenersOf(stream).map(([, raw]) => raw),
    };
    this.#adapt?.(stream);
    return stream;
  }
}

const listenersOf = (stream: Internal): [string, Internal][] =>
  stream
    .eventNames()
    .flatMap((event: string) => stream.rawListeners(event).map((raw: unknown) => [event, raw]));

/** Makes `process.stdin`, `stdout` and `stderr` the same objects in every call. */
export function holdStandardStreams(): readonly HeldStream[] {
  return NAMES.map((name) => {
    const original = Object.getOwnPropertyDescriptor(process, name) as { get(): Internal };
    const held = new HeldStream(() => original.get.call(process));
    Object.defineProperty(process, name, { ...original, get: () => held.facade });
    return held;
  });
}
