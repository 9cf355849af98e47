export type WatchKey = 'all' | 'failed' | 'update' | 'quit' | 'interrupt';

const KEYS = new Map<string, WatchKey>([
  ['a', 'all'],
  ['\r', 'all'],
  ['\n', 'all'],
  ['f', 'failed'],
  ['u', 'update'],
  ['q', 'quit'],
  ['\x04', 'quit'],
  ['\x03', 'interrupt'],
]);
const SUSPEND = '\x1a';

export const KEY_HELP = 'Press a to run all, f to run the failed, u to update them, q to quit.';

/** Hands on single keys from the terminal, until the function that it returns is called. */
export function readKeys(onKey: (key: WatchKey) => void): () => void {
  const { stdin } = process;
  const onData = (data: Buffer): void => {
    const typed = data.toString();
    if (typed === SUSPEND && process.platform !== 'win32') {
      stdin.setRawMode(false);
      process.kill(0, 'SIGTSTP');
      stdin.setRawMode(true);
    }
    // The letters in an arrow key's sequence are no commands.
    for (const character of typed.startsWith('\x1b') ? '' : typed.toLowerCase()) {
      const key = KEYS.get(character);
      if (key !== undefined) onKey(key);
    }
  };
  // A terminal that has hung up fails every call, and its SIGHUP ends the watch.
  if (stdin.listenerCount('error') === 0) stdin.on('error', () => {});
  stdin.setRawMode(true).on('data', onData).resume();
  return () => void stdin.off('data', onData).setRawMode(false).pause();
}
