// The entry point of a fake program, which asks its script what to do.
import { spawn } from 'node:child_process';
import net from 'node:net';
import { LOOPBACK } from './loopback';
import type { Answer, Question } from './protocol';

const CANNOT_RUN = 127;
const [port, token = '', _shim, program = '', ...args] = process.argv.slice(2);

function giveUp(error: Error): void {
  process.stderr.write(`testscript: the fake ${program} cannot answer: ${error.message}\n`);
  process.exitCode = CANNOT_RUN;
}

function obey(answer: Answer): void {
  if ('status' in answer) {
    process.exitCode = answer.status;
    for (const name of ['stdout', 'stderr'] as const)
      process[name].on('error', () => {}).write(Buffer.from(answer[name], 'base64'));
    return;
  }
  const real = spawn(answer.file, answer.args, {
    stdio: 'inherit',
    windowsVerbatimArguments: answer.isVerbatim,
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const)
    process.on(signal, () => real.kill(signal));
  real.on('error', giveUp).on('exit', (status, signal) => {
    process.exitCode = status ?? 1;
    if (signal) process.removeAllListeners(signal).kill(process.pid, signal);
  });
}

const question: Question = {
  token,
  program,
  args,
  cwd: process.cwd(),
  searchPath: process.env.PATH ?? '',
};
const chunks: Buffer[] = [];
net
  .connect(Number(port), LOOPBACK)
  .on('error', giveUp)
  .on('data', (chunk) => chunks.push(chunk))
  .on('end', () =>
    chunks.length > 0
      ? obey(JSON.parse(Buffer.concat(chunks).toString()))
      : giveUp(new Error('its script has ended')),
  )
  .write(`${JSON.stringify(question)}\n`);
