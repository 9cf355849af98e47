import type { Socket } from 'node:net';
import timers from 'node:timers';

/** Node's timers, as far as we use them. */
export interface Timers {
  setTimeout(action: () => void, milliseconds: number): NodeJS.Timeout;
  clearTimeout(timer: NodeJS.Timeout | undefined): void;
  setImmediate(action: () => void): void;
}

/** node:test's fakes have names of their own, and Sinon's a `clock`. */
function isFake(name: keyof Timers): boolean {
  return timers[name].name !== name || 'clock' in timers[name];
}

/** A socket's time limit is a real timer, made where no fake can reach. */
function socketTimer(action: () => void, milliseconds: number): NodeJS.Timeout {
  const net = require('node:net') as typeof import('node:net');
  const socket: Socket = new net.Socket().setTimeout(Math.max(milliseconds, 1), action);
  const timer: NodeJS.Timeout | undefined = Object.getOwnPropertySymbols(socket)
    .map((key) => Reflect.get(socket, key))
    .find((value) => typeof value?.refresh === 'function');
  if (timer) return timer.ref();
  throw new Error('testscript was loaded while timers were fake: load it before enabling them');
}

/** Timers that run in real time, even if a test has already put fakes in the module. */
export function realTimers(): Timers {
  const names = ['setTimeout', 'clearTimeout', 'setImmediate'] as const;
  if (process.versions.bun || !names.some(isFake)) return timers;
  return {
    setTimeout: socketTimer,
    clearTimeout: (timer) => void timer?.close(),
    setImmediate(action) {
      const { scheduler } =
        require('node:timers/promises') as typeof import('node:timers/promises');
      void scheduler.yield().then(() => queueMicrotask(action));
    },
  };
}
