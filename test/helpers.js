const { spawn, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { runScripts } = require('testscript');

const ROOT = path.join(__dirname, '..');
const CLI = path.join(ROOT, 'dist', 'cli.js');

/** This process's environment, without what would change how a nested run behaves. */
function cleanEnv(extra = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) =>
      !/^(NODE_TEST_CONTEXT|TESTSCRIPT_(?!SPAWN$|CONTAINER_ENGINE$)|FORCE_COLOR|NO_COLOR|npm_)/.test(
        name,
      ),
  );
  return { ...Object.fromEntries(inherited), ...extra };
}

/** A folder that holds `files` (name to content) and is removed when the test `t` ends. */
function tempDir(t, files = {}) {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'ts-test-')));
  t.after(() => fs.rmSync(dir, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), content);
  }
  return dir;
}

/** Runs one script through the library. The result's `file` is where it was saved. */
async function runScript(t, script, params = {}) {
  const dir = tempDir(t, { 'script.txtar': script });
  const [result] = await runScripts({ dir, programs: {}, ...params });
  return result;
}

/** Runs the `testscript` command to its end. */
function cli(cwd, args, { env, ...options } = {}) {
  return spawnSync(process.execPath, [CLI, ...args], {
    cwd,
    env: cleanEnv(env),
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    timeout: 100_000,
    ...options,
  });
}

/** Options for `cli` that run `code` first in the command's process, and in no other. */
function preloading(t, code) {
  const dir = tempDir(t, { 'preload.cjs': `delete process.env.NODE_OPTIONS;\n${code}` });
  return { env: { NODE_OPTIONS: `-r ${JSON.stringify(path.join(dir, 'preload.cjs'))}` } };
}

/** Code for `preloading`, after which nothing below /proc can be opened. */
const WITHOUT_PROC = `const fs = require('fs');
  const { openSync } = fs;
  fs.openSync = (file, ...rest) =>
    openSync(/^\\/proc\\//.test(file) ? '/absent' + file : file, ...rest);`;

/** Starts Node. `ended` resolves to `{ status, signal, stdout, stderr }`. */
function startNode(cwd, args, env) {
  const child = spawn(process.execPath, args, { cwd, env: cleanEnv(env) });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].on('data', (chunk) => {
      output[stream] += chunk;
    });
  }
  const ended = new Promise((resolve) => {
    child.on('close', (status, signal) => resolve({ status, signal, ...output }));
  });
  return { child, ended };
}

/** Polls until `check` returns something truthy, which it resolves to. */
async function eventually(check, what = String(check)) {
  for (let tries = 0; tries < 3000; tries++) {
    const value = check();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
  throw new Error(`gave up waiting for ${what}`);
}

/** A zombie counts as dead: whether anything reaps orphans depends on the machine. */
function isAlive(pid) {
  const state = spawnSync('ps', ['-o', 'stat=', '-p', String(pid)], { encoding: 'utf8' });
  if (state.error) return !/^$|\) Z/.test(readOr(`/proc/${pid}/stat`));
  return !/^\s*(Z|$)/.test(state.stdout);
}

function readOr(file, fallback = '') {
  try {
    return fs.readFileSync(file, 'utf8');
  } catch {
    return fallback;
  }
}

const withoutTimes = (log) => log.replace(/ \(\d+\.\d{3}s\)$/gm, ' (0.000s)');

module.exports = {
  CLI,
  ROOT,
  WITHOUT_PROC,
  cleanEnv,
  cli,
  eventually,
  isAlive,
  preloading,
  readOr,
  runScript,
  startNode,
  tempDir,
  withoutTimes,
};
