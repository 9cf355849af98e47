import type { ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import type { Capture } from './capture';
import type { Outputs } from './child';
import { readEnd, writeEnd } from './pipe-ends';
import type { Pipe, PipePool } from './pipe-pool';

/** The connection to a process's three standard streams. */
export interface Wiring {
  /** What to give `spawn`. */
  readonly stdio: readonly (number | 'pipe')[];
  /** Call once the process has its ends, or has failed to start. Resolves at end of output. */
  handOver(process?: ChildProcess): Promise<unknown>;
  disconnect(): void;
}

/** Streams that a process which is already running can open by name. */
export interface NamedWiring extends Wiring {
  readonly paths: readonly string[];
}

/** Resolves to whether the stream was read to its end. */
function collect(stream: Readable, capture: Capture): Promise<boolean> {
  return new Promise((resolve) => {
    stream.on('data', (chunk: Buffer) => capture.append(chunk));
    stream.on('end', () => resolve(true));
    stream.on('error', () => resolve(false));
    stream.on('close', () => resolve(false));
  });
}

function feed(stream: Writable, input: Buffer): void {
  // A process need not read its input.
  stream.on('error', () => {});
  stream.write(input, () => stream.destroy());
}

/** Node's own pipes, for where there are no real ones. */
export function wireSockets(input: Buffer, outputs: Outputs): Wiring {
  let streams: ChildProcess['stdio'][number][] = [];
  return {
    stdio: ['pipe', 'pipe', 'pipe'],
    async handOver(process) {
      const { stdin, stdout, stderr } = process ?? {};
      streams = [stdin, stdout, stderr];
      stdin?.on('error', () => {}).end(input);
      await Promise.all([
        stdout && collect(stdout, outputs.stdout),
        stderr && collect(stderr, outputs.stderr),
      ]);
    },
    disconnect() {
      for (const stream of streams.splice(0)) stream?.destroy();
    },
  };
}

/** Undefined where real pipes cannot be had. */
export async function wirePipes(
  pool: PipePool,
  input: Buffer,
  outputs: Outputs,
): Promise<NamedWiring | undefined> {
  const pipes = await pool.takeStandard(input.length > 0);
  if (!pipes) return undefined;
  const [stdin, stdout, stderr] = pipes;
  const [childIn, childOut, childErr, ourOut, ourErr, ourIn] = openAll(pipes, [
    () => stdin.openReadEnd(),
    () => stdout.openWriteEnd(),
    () => stderr.openWriteEnd(),
    () => stdout.openReadEnd(),
    () => stderr.openReadEnd(),
    ...(input.length > 0 ? [() => stdin.openWriteEnd()] : []),
  ]) as [number, number, number, number, number, number?];

  const streams: (Readable | Writable)[] = [];
  const keep = <T extends Readable | Writable>(stream: T): T => {
    streams.push(stream);
    return stream;
  };
  const read = async (pipe: Pipe, fd: number, capture: Capture): Promise<void> => {
    const stream = keep(readEnd(fd));
    const ended = await collect(stream, capture);
    stream.destroy();
    if (ended) pool.giveBack(pipe);
    else pipe.destroy();
  };
  if (ourIn !== undefined) feed(keep(writeEnd(ourIn)), input);
  const drained = Promise.all([
    read(stdout, ourOut, outputs.stdout),
    read(stderr, ourErr, outputs.stderr),
  ]);
  const stdio = [childIn, childOut, childErr];
  return {
    stdio,
    paths: [stdin.path, stdout.path, stderr.path],
    handOver() {
      for (const fd of stdio) fs.closeSync(fd);
      return drained.then(() =>
        input.length > 0 ? stdin.destroy() : pool.giveBackEmptyInput(stdin),
      );
    },
    disconnect() {
      for (const stream of streams.splice(0)) stream.destroy();
    },
  };
}

function openAll(pipes: readonly Pipe[], openers: readonly (() => number)[]): number[] {
  const fds: number[] = [];
  try {
    for (const open of openers) fds.push(open());
    return fds;
  } catch (error) {
    for (const fd of fds) fs.closeSync(fd);
    for (const pipe of pipes) pipe.destroy();
    throw error;
  }
}
