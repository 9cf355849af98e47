// Does, on request, each thing that a program can do with its process.
const { execFileSync, spawn } = require('node:child_process');
const fs = require('node:fs');
const readline = require('node:readline');
const { pipeline } = require('node:stream/promises');

const heldStdout = process.stdout;
const later = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
let calls = 0;

const actions = {
  calls: () => console.log(calls),
  pid: () => console.log(process.pid),
  world: (...args) =>
    console.log(JSON.stringify([args, process.argv.slice(2), process.cwd(), process.umask()])),
  env: (name) => console.log(name ? process.env[name] : Object.keys(process.env).join(' ')),
  hour: () => console.log(new Date(0).getHours()),
  streams() {
    console.log('console');
    fs.writeSync(1, 'descriptor\n');
    const stderr = process.platform === 'win32' ? '&2' : '/dev/stderr';
    execFileSync('sh', ['-c', `echo child; echo child >${stderr}`], { stdio: 'inherit' });
    heldStdout.write('held\n');
    console.error('console');
    fs.writeSync(2, 'descriptor\n');
  },
  bytes: () => void process.stdout.write(Buffer.of(0xff, 0, 0xfe, 0x0a)),
  big: () => void process.stdout.write('x'.repeat(3_000_000)),
  flood() {
    for (;;) {
      try {
        fs.writeSync(1, 'x'.repeat(65_536));
      } catch (error) {
        if (error.code !== 'EAGAIN') throw error;
      }
    }
  },
  'read-fd': () => void process.stdout.write(fs.readFileSync(0)),
  'read-name': () => void process.stdout.write(fs.readFileSync('/dev/stdin')),
  'read-stream': () => pipeline(process.stdin, process.stdout),
  'read-child': () => void execFileSync('cat', { stdio: 'inherit' }),
  async 'read-line'() {
    for await (const line of readline.createInterface({ input: process.stdin })) {
      return console.log(`first: ${line}`);
    }
  },
  pending() {
    setTimeout(() => fs.writeFile('late', 'late\n', () => console.log('written')), 20);
    spawn(process.execPath, ['-e', 'setTimeout(console.log, 100, "spawned")'], {
      stdio: 'inherit',
    });
  },
  return: (code) => Number(code),
  resolve: (code) => later(1).then(() => Number(code)),
  'exit-code'(code) {
    process.exitCode = Number(code);
  },
  exit(code) {
    console.log('before');
    try {
      process.exit(Number(code));
    } catch {
      fs.writeFileSync('ran-on', '');
    } finally {
      fs.writeFileSync('ran-on', '');
    }
  },
  'exit-listening'(code) {
    process.on('exit', (status) => console.log(`exit listener ${status}`));
    actions.exit(code);
  },
  async 'exit-later'(code) {
    await later(1);
    actions.exit(code);
  },
  'exit-queued'() {
    Promise.resolve().then(() => fs.writeFileSync('ran-on', ''));
    process.exit(0);
  },
  'exit-writing'() {
    process.stdout.write('x\n', () => fs.writeFileSync(`${process.env.WORK}/ran-on`, ''));
    process.exit(0);
  },
  'exit-async-listener'() {
    process.on('exit', async () => {
      await null;
      console.log('after an await');
    });
  },
  'before-exit-thread'() {
    const hash = () =>
      require('node:crypto').pbkdf2('', '', 1e5, 8, 'sha1', () => console.log('hashed'));
    process.once('beforeExit', hash);
  },
  'litter-file': () => void fs.writeSync(fs.openSync('made', 'w', 0o755), '#!/bin/sh\n'),
  'exit-in-listener'() {
    process.on('exit', () => {
      console.log('once');
      process.exit(9);
    });
  },
  'before-exit'() {
    process.once('beforeExit', () => setTimeout(() => console.log('revived'), 5));
  },
  throw() {
    throw new Error('thrown');
  },
  reject: () => Promise.reject(new Error('rejected')),
  'reject-elsewhere': () => void Promise.reject(new Error('unhandled')),
  handled() {
    process.on('uncaughtException', (error) => console.log(`handled ${error.message}`));
    actions.throw();
  },
  never: () => new Promise(() => {}),
  signal: (name) => void process.kill(process.pid, name),
  async trap(name) {
    process.on(name, () => console.log(`caught ${name}`));
    await later(1);
    process.kill(process.pid, name);
    await later(50);
  },
  spin() {
    console.log('spinning');
    for (;;);
  },
  litter() {
    process.env.LITTER = 'left';
    process.chdir('..');
    process.umask(0o77);
    process.on('beforeExit', () => fs.writeSync(1, 'littered\n'));
    process.stdin.setEncoding('hex');
    process.stdout.write = () => true;
    console.error = () => {};
    process.argv.push('litter');
    process.env = {};
  },
  'litter-timer': () => void setInterval(() => console.log('tick'), 1).unref(),
  'litter-group': () => console.group('group'),
  'litter-zone'() {
    process.env.TZ = 'Asia/Tokyo';
  },
  daemon() {
    const child = spawn('sleep', ['600'], { stdio: 'ignore' });
    child.unref();
    console.log(child.pid);
  },
  orphan: () =>
    void execFileSync('sh', ['-c', 'sleep 600 >/dev/null 2>&1 & echo $!'], { stdio: 'inherit' }),
  wait: (milliseconds) => later(Number(milliseconds)),
};

exports.main = ([action, ...args]) => {
  calls++;
  return actions[action](...args);
};

if (require.main === module) throw new Error('run as a script');
