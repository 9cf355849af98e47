// The entry point of the process that starts programs on a launcher's behalf.
import { type ChildProcess, spawn } from 'node:child_process';
import fs from 'node:fs';
import { errorCode, errorMessage } from '../../text/errors';
import { onMessages, type Report, type Request, type SpawnRequest } from './protocol';

const children = new Map<number, ChildProcess>();

function report(message: Report): void {
  process.stdout.write(`${JSON.stringify(message)}\n`);
}

function reportFailure(error: unknown): void {
  report({ failed: { code: errorCode(error), message: errorMessage(error) } });
}

function start({ file, args, cwd, env, streams }: SpawnRequest): void {
  const stdio: number[] = [];
  let child: ChildProcess;
  try {
    for (const path of streams) stdio.push(fs.openSync(path, stdio.length === 0 ? 'r' : 'a'));
    child = spawn(file, args, { cwd, env, stdio, detached: true });
  } finally {
    for (const fd of stdio) fs.closeSync(fd);
  }
  const { pid } = child;
  child.on('error', (error) => pid === undefined && reportFailure(error));
  if (pid === undefined) return;
  children.set(pid, child);
  child.on('exit', (code, signal) => {
    children.delete(pid);
    report({ pid, exit: { code, signal } });
  });
  report({ started: pid });
}

onMessages<Request>(process.stdin, (request) => {
  try {
    if ('spawn' in request) start(request.spawn);
    else children.get(request.pid)?.kill(request.signal);
  } catch (error) {
    reportFailure(error);
  }
});

// The launcher is gone, perhaps before it heard of the last of them.
function end(): void {
  for (const pid of children.keys()) process.kill(-pid, 'SIGKILL');
  process.exit();
}
process.stdin.on('close', end);
process.stdout.on('error', end);
report({ started: process.pid });
