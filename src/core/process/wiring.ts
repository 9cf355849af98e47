import type { ChildProcess } from 'node:child_process';
import fs from 'node:fs';
import type { Readable } from 'node:stream';
import { clearTimeout, setTimeout } from '../../util/clock';
import { OsError } from '../../util/os-error';
import type { Capture } from './capture';
import type { Outputs } from './executor';
import type { Spawned } from './group';
import type { MakePipe } from './native/pipes';
import { FedEnd, ReadEnd, WriteEnd } from './pipe-ends';
import type { Pipe, PipePool } from './pipe-pool';

/** All of a process's input, or a stream that brings it bit by bit. */
export type Input = Buffer | Readable;

const hasInput = (input: Input): boolean => !Buffer.isBuffer(input) || input.length > 0;

/** The connection to a process's three standard streams. */
export interface Wiring {
  /** What to give `spawn`. */
  readonly stdio: readonly (number | 'pipe')[];
  /** Call with the process once it has its ends, or with none after a call or a failure to start. Resolves at end of output. */
  handOver(spawned?: Spawned): Promise<unknown>;
  disconnect(): void;
}

/** Streams that a process which is already running can open by name. */
export interface NamedWiring extends Wiring {
  readonly paths: readonly string[];
}

/** How long a process's output may wait in its pipes, in the hope that the process exits first. */
const UNATTENDED_MS = 15;

function collect(stream: Readable, capture: Capture): Promise<unknown> {
  stream.on('data', (chunk: Buffer) => capture.append(chunk));
  return new Promise((resolve) =>
    stream.on('end', resolve).on('error', resolve).on('close', resolve),
  );
}

/** Node's own pipes, for where there are no real ones. */
export function wireSockets(input: Input, outputs: Outputs): Wiring {
  let streams: ChildProcess['stdio'][number][] = [];
  return {
    stdio: ['pipe', 'pipe', 'pipe'],
    async handOver(spawned) {
      const { stdin, stdout, stderr } = spawned?.process ?? {};
      streams = [stdin, stdout, stderr];
      stdin?.on('error', () => {});
      if (Buffer.isBuffer(input)) stdin?.end(input);
      else if (stdin) input.pipe(stdin);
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
  input: Input,
  outputs: Outputs,
): Promise<NamedWiring | undefined> {
  const pipes = await pool.takeStandard(hasInput(input));
  if (!pipes) return undefined;
  const [stdin, stdout, stderr] = pipes;
  const { O_RDONLY, O_WRONLY, O_NONBLOCK } = fs.constants;
  const [childIn, childOut, childErr, ourOut, ourErr, ourIn] = openAll(pipes, [
    [stdin, O_RDONLY],
    [stdout, O_WRONLY],
    [stderr, O_WRONLY],
    [stdout, O_RDONLY | O_NONBLOCK],
    [stderr, O_RDONLY | O_NONBLOCK],
    ...(hasInput(input) ? [[stdin, O_WRONLY | O_NONBLOCK] as const] : []),
  ]) as [number, number, number, number, number, number?];

  const stdio = [childIn, childOut, childErr];
  const { readers, handOver, disconnect } = attend(stdio, [ourIn, ourOut, ourErr], input, outputs);
  return {
    stdio,
    paths: [stdin.path, stdout.path, stderr.path],
    async handOver(spawned) {
      const drained = handOver(spawned);
      if (spawned && pool.isFrugal) {
        for (const pipe of pipes) pipe.destroy();
        return drained;
      }
      for (const [index, pipe] of [stdout, stderr].entries()) {
        if (await readers[index]?.closed) pool.giveBack(pipe);
        else pipe.destroy();
      }
      if (ourIn !== undefined) stdin.destroy();
      else pool.giveBackEmptyInput(stdin);
      return undefined;
    },
    disconnect,
  };
}

/** Pipes that serve one process, for where there is no /proc through which to open them again. */
export function wireNewPipes(makePipe: MakePipe, input: Input, outputs: Outputs): Wiring {
  const pipes: ReturnType<MakePipe>[] = [];
  try {
    for (const side of ['write', 'read', 'read'] as const) pipes.push(makePipe(side));
  } catch (error) {
    for (const { ours, theirs } of pipes) for (const fd of [ours, theirs]) fs.closeSync(fd);
    throw error;
  }
  const ourEnds = pipes.map(({ ours }) => ours) as [number, number, number];
  return attend(
    pipes.map(({ theirs }) => theirs),
    ourEnds,
    input,
    outputs,
  );
}

/** Feeds and empties the pipes of which `stdio` are the process's ends. */
function attend(
  stdio: readonly number[],
  [ourIn, ourOut, ourErr]: readonly [number | undefined, number, number],
  input: Input,
  outputs: Outputs,
): Wiring & { readonly readers: readonly ReadEnd[] } {
  const writer =
    ourIn === undefined
      ? undefined
      : Buffer.isBuffer(input)
        ? new WriteEnd(ourIn, input)
        : new FedEnd(ourIn, input);
  writer?.follow();
  const readers = [new ReadEnd(ourOut, outputs.stdout), new ReadEnd(ourErr, outputs.stderr)];
  const readNow = (): void => {
    clearTimeout(timer);
    for (const reader of readers) reader.follow();
  };
  const timer = setTimeout(readNow, UNATTENDED_MS);
  return {
    stdio,
    readers,
    handOver(spawned) {
      for (const fd of stdio) fs.closeSync(fd);
      if (spawned) void spawned.group.exited.then(readNow);
      else readNow();
      return Promise.all(readers.map((reader) => reader.closed));
    },
    disconnect() {
      clearTimeout(timer);
      for (const end of [writer, ...readers]) end?.close();
    },
  };
}

function openAll(pipes: readonly Pipe[], ends: readonly (readonly [Pipe, number])[]): number[] {
  const fds: number[] = [];
  try {
    for (const [pipe, flags] of ends) fds.push(fs.openSync(pipe.path, flags));
    return fds;
  } catch (error) {
    for (const fd of fds) fs.closeSync(fd);
    for (const pipe of pipes) pipe.destroy();
    throw new OsError('cannot open', 'a pipe', error);
  }
}
