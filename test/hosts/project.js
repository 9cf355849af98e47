const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { stripVTControlCharacters } = require('node:util');
const { cleanEnv, readOr } = require('../helpers');

const GIVE_UP_MS = 120_000;

/** A user's folder of tests, inside the installation of a runner from runners.js. */
class Project {
  constructor(runner, files) {
    this.runner = runner;
    this.dir = fs.mkdtempSync(path.join(runner.installed, 'project-'));
    // Beside the project, or runners would search it for tests.
    this.tmp = fs.mkdtempSync(path.join(runner.installed, 'tmp-'));
    this.write({ 'package.json': '{}', ...runner.files, ...files });
  }

  write(files) {
    for (const [name, content] of Object.entries(files)) {
      fs.mkdirSync(path.dirname(this.path(name)), { recursive: true });
      fs.writeFileSync(this.path(name), content);
    }
  }

  writeTest(code) {
    this.write({ [this.runner.testFile]: `${this.runner.prelude}\n${code}\n` });
  }

  path(name) {
    return path.join(this.dir, name);
  }

  read(name) {
    return readOr(this.path(name));
  }

  /** The library's temporary folders that still exist. */
  leftovers() {
    return fs.readdirSync(this.tmp).filter((name) => name.startsWith('testscript-'));
  }

  /**
   * Starts the runner, in a process group of its own, on a file that holds `code`. The code may
   * use `run`, `fs`, `describe`, `test`, `beforeAll`, `beforeEach` and `afterEach`.
   */
  start(code, { args = [], env = {}, namesFile = true, keepsInput = false } = {}) {
    const { command, testFile } = this.runner;
    this.writeTest(code);
    const operands = namesFile ? [`./${testFile}`] : [];
    const child = spawn(command[0], [...command.slice(1), ...args, ...operands], {
      cwd: this.dir,
      env: cleanEnv({ TMPDIR: this.tmp, NO_COLOR: '1', ...this.runner.env, ...env }),
      stdio: [keepsInput ? 'pipe' : 'ignore', 'pipe', 'pipe'],
      detached: true,
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) {
      stream.setEncoding('utf8').on('data', (text) => {
        output += text;
      });
    }
    const ended = new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        reject(new Error(`the runner did not exit by itself:\n${output}`));
        process.kill(-child.pid, 'SIGKILL');
      }, GIVE_UP_MS);
      child.on('error', reject).on('close', (status, signal) => {
        clearTimeout(timer);
        resolve({ status, signal, output: stripVTControlCharacters(output) });
      });
    });
    return { pid: child.pid, ended, output: () => output };
  }

  /** Runs `code` and checks the runner's totals and exit status. Resolves to all it printed. */
  async expect(totals, code, options) {
    const { status, output } = await this.start(code, options).ended;
    const wanted = { passed: 0, failed: 0, skipped: 0, ...totals };
    const counted = this.runner.totals(output);
    // Runners differ in whether they count the tests that a filter left out.
    if (wanted.skipped === 'any') wanted.skipped = counted.skipped;
    const details = `wanted ${JSON.stringify(wanted)}, got status ${status}:\n${output}`;
    assert.deepEqual(counted, wanted, details);
    assert.equal(status, this.runner.status?.(wanted) ?? Math.min(wanted.failed, 1), details);
    return output;
  }

  /** Runs `code`, which must make the runner fail and say `why`. */
  async expectError(why, code, options) {
    const { status, output } = await this.start(code, options).ended;
    assert.match(output, why);
    assert.ok(status > 0, output);
    return output;
  }
}

module.exports = { Project };
