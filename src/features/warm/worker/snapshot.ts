import type { EventEmitter } from 'node:events';

type Listener = ((...args: unknown[]) => void) & { readonly listener?: Listener };

/** Puts something back as it was. */
export type Restore = () => void;

export function snapshotListeners(emitter: EventEmitter): Restore {
  const rawListeners = (event: string | symbol): Listener[] =>
    emitter.rawListeners(event) as Listener[];
  const saved = new Map(emitter.eventNames().map((event) => [event, rawListeners(event)]));
  const unwrap = (raw: Listener): Listener => raw.listener ?? raw;
  const maxListeners = emitter.getMaxListeners();
  return () => {
    for (const event of new Set([...emitter.eventNames(), ...saved.keys()])) {
      const wanted = saved.get(event) ?? [];
      const present = emitter.listeners(event);
      const same = (raw: Listener, index: number): boolean => unwrap(raw) === present[index];
      if (wanted.length === present.length && wanted.every(same)) continue;
      emitter.removeAllListeners(event);
      for (const raw of wanted) emitter[raw.listener ? 'once' : 'on'](event, unwrap(raw));
    }
    emitter.setMaxListeners(maxListeners);
  };
}

/** Covers patches such as a replaced `console.log`. Node's own `_private` state is left alone. */
export function snapshotProperties(target: object): Restore {
  const describe = (name: string): PropertyDescriptor =>
    Object.getOwnPropertyDescriptor(target, name) ?? {};
  const isPublic = (name: string): boolean => !name.startsWith('_');
  const known = new Set(Object.getOwnPropertyNames(target));
  const saved = [...known].filter(isPublic).map((name) => ({ name, wanted: describe(name) }));
  return () => {
    for (const { name, wanted } of saved) {
      // This runs after every call, and a plain read is far cheaper than a descriptor.
      const isSame = wanted.get
        ? describe(name).get === wanted.get
        : Reflect.get(target, name) === wanted.value;
      if (!isSame) Reflect.defineProperty(target, name, wanted);
    }
    for (const name of Object.keys(target)) {
      if (!known.has(name) && isPublic(name)) Reflect.deleteProperty(target, name);
    }
  };
}
