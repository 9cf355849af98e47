import { type ChildProcess, spawn } from 'node:child_process';
import fs from 'node:fs';
import type { Socket } from 'node:net';
import path from 'node:path';

// Its input ends when this process does, however that happens. Descriptor 3 lists the groups,
// and then the mark of a program that was being started, whose number may not be among them.
const CLEAN_UP = `
read -r _
read -r groups <&3
for group in $groups; do kill -s KILL -- "-$group"; done
IFS= read -r mark <&3
for attempt in \${mark:+1 2}; do
  for file in $(grep -lzxF -e "$mark" /proc/[0-9]*/environ); do
    pid=\${file#/proc/}
    kill -s KILL -- "-\${pid%/*}" "\${pid%/*}"
  done
  sleep 0.1
done
for attempt in 1 2 3; do
  chmod -R u+rwx "$0"
  rm -rf "$0" && break
  sleep 1
done`;

/**
 * A shell that outlives this process just long enough to kill its process groups and remove its
 * temporary folder. It covers the ends that no handler sees: SIGKILL, a crash, a worker thread.
 */
export class Watchdog {
  readonly #groups = new Set<number>();
  readonly #ledger: number;
  readonly #shell: ChildProcess;
  readonly #ended: Promise<unknown>;
  #dismissed = false;

  constructor(tempDir: string) {
    const ledgerFile = path.join(tempDir, 'groups');
    this.#ledger = fs.openSync(ledgerFile, 'w+');
    fs.unlinkSync(ledgerFile);
    this.#shell = spawn('/bin/sh', ['-c', CLEAN_UP, tempDir], {
      stdio: ['pipe', 'ignore', 'ignore', this.#ledger],
      env: { PATH: `/usr/bin:/bin:${process.env.PATH ?? ''}` },
      cwd: '/',
      detached: true,
    });
    this.#ended = new Promise((resolve) => this.#shell.on('error', resolve).on('exit', resolve));
    this.#shell.unref();
    (this.#shell.stdin as Socket | null)?.unref?.();
  }

  /** Call before a script's program starts. On Linux it can be found by its `WORK` until it is watched. */
  expect(workDir: string): void {
    this.#record(`WORK=${workDir}`);
  }

  watch(group: number): void {
    this.#groups.add(group);
    this.#record();
  }

  forget(group: number): void {
    if (this.#groups.delete(group)) this.#record();
  }

  async dismiss(): Promise<void> {
    if (this.#dismissed) return;
    this.#dismissed = true;
    fs.closeSync(this.#ledger);
    this.#shell.ref();
    this.#shell.kill('SIGKILL');
    await this.#ended;
    this.#shell.stdin?.destroy();
  }

  #record(mark = ''): void {
    if (this.#dismissed) return;
    try {
      // A file, not a message: the shell sleeps through all this and reads only the first two lines.
      fs.writeSync(this.#ledger, `${[...this.#groups].join(' ')}\n${mark}\n`, 0);
    } catch {
      // With a stale list it could kill a stranger that has since got one of the numbers.
      void this.dismiss();
    }
  }
}
