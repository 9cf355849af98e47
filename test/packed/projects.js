// Projects as people have them, made from one installation of the packed library and its tools.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { cleanEnv, tempDir } = require('../helpers');

/** A project of `files` that has only the named `packages` of an installation. */
function project(t, installed, packages, files) {
  const dir = tempDir(t, files);
  const modules = path.join(dir, 'node_modules');
  fs.mkdirSync(path.join(modules, '.bin'), { recursive: true });
  for (const name of ['testscript', ...packages]) {
    const source = path.join(installed, 'node_modules', name);
    fs.mkdirSync(path.dirname(path.join(modules, name)), { recursive: true });
    fs.symlinkSync(source, path.join(modules, name));
    const bin = path.join(installed, 'node_modules', '.bin', name);
    if (fs.existsSync(bin)) fs.symlinkSync(bin, path.join(modules, '.bin', name));
  }
  return dir;
}

/** Runs a line as a user would type it, with `first` at the start of PATH. */
function type(cwd, line, first = []) {
  const PATH = [...first, process.env.PATH].join(path.delimiter);
  const env = cleanEnv({ NO_COLOR: '1', PATH });
  const options = { cwd, env, input: '', encoding: 'utf8', timeout: 300_000 };
  const { status, stdout, stderr } = spawnSync('sh', ['-c', line], options);
  return { status, output: stdout + stderr };
}

/** Like `type`, for a line that must end with `status`. Returns what it printed. */
function expectStatus(status, cwd, line, first) {
  const ended = type(cwd, line, first);
  assert.equal(ended.status, status, `${line}\n${ended.output}`);
  return ended.output;
}

const passes = (...args) => expectStatus(0, ...args);
const fails = (...args) => expectStatus(1, ...args);

module.exports = { expectStatus, fails, passes, project };
