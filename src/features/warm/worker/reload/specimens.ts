// Instances of the classes that not even Node's private modules export.
import type { Internal } from '../node-internals';

const { apply } = Reflect;

const BY_MODULE = new Map<string, (exports: Internal) => unknown[]>([
  ['internal/util', ({ lazyDOMException }) => [lazyDOMException('', 'Error')]],
  ['internal/fs/utils', ({ getStatFsFromBinding }) => [getStatFsFromBinding([])]],
  ['internal/url', ({ URLSearchParams }) => [new URLSearchParams().keys()]],
  ['internal/webstreams/readablestream', ({ ReadableStream }) => [new ReadableStream().values()]],
  [
    'internal/deps/undici/undici',
    ({ FormData, Headers }) => [new FormData().keys(), new Headers().keys()],
  ],
]);

export function specimensOf(id: string, exports: unknown): unknown[] {
  try {
    return BY_MODULE.get(id)?.(exports) ?? [];
  } catch {
    // Another Node may name them otherwise, which must not fail the program's `require`.
    return [];
  }
}

export function globalSpecimens(): unknown[] {
  const { Iterator } = globalThis as Internal;
  return [process.env, callSite(), Iterator?.from({ next() {} }), Iterator?.from([]).drop(0)];
}

/** Waits for a program's segmenter, since making one takes as long as several calls. */
export function watchSegments(take: (specimens: unknown[]) => void): void {
  const segmenter = (globalThis as Internal).Intl?.Segmenter?.prototype;
  if (!segmenter) return;
  let isTaken = false;
  segmenter.segment = new Proxy(segmenter.segment, {
    apply(segment, self, args) {
      const segments: Internal = apply(segment, self, args);
      if (!isTaken) take([segments, segments[Symbol.iterator]()]);
      isTaken = true;
      return segments;
    },
  });
}

function callSite(): unknown {
  const original = Object.getOwnPropertyDescriptor(Error, 'prepareStackTrace');
  Error.prepareStackTrace = (_, sites) => sites[0];
  const site = new Error().stack;
  if (original) Object.defineProperty(Error, 'prepareStackTrace', original);
  else Reflect.deleteProperty(Error, 'prepareStackTrace');
  return site;
}
