// Installs the packed library as a user would: in a project of its own, outside the checkout.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const { ROOT, cleanEnv } = require('../helpers');

/** Runs a command that must succeed, and returns its standard output. */
function succeed(cwd, [program, ...args], input) {
  const env = cleanEnv({ NO_COLOR: '1' });
  const ended = spawnSync(program, args, { cwd, env, input, encoding: 'utf8', timeout: 600_000 });
  const report = ended.error ?? ended.stdout + ended.stderr;
  assert.equal(ended.status, 0, `${program} ${args.join(' ')}\n${report}`);
  return ended.stdout;
}

const scratchDirs = [];
process.once('exit', () => {
  for (const dir of scratchDirs) fs.rmSync(dir, { recursive: true, force: true });
});

/** A new folder, which is removed when this process exits. */
function scratchDir() {
  const dir = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'ts-hosts-')));
  scratchDirs.push(dir);
  return dir;
}

/** Packs the checkout as it was last built, and returns the tarball's path. */
function pack() {
  const dir = scratchDir();
  // Building again would rewrite files that other tests are reading.
  succeed(ROOT, ['npm', 'pack', '--ignore-scripts', '--pack-destination', dir]);
  return path.join(dir, fs.readdirSync(dir)[0]);
}

/**
 * Makes a project that has the library and `packages`, such as `jest@30.5.2`, and returns its
 * folder. `from` is what to install in place of the tarball; `flags` go to npm.
 */
function install(packages, { from = pack(), flags = [] } = {}) {
  const dir = scratchDir();
  // These fetch or place their binary in an install script.
  const manifest = { private: true, allowScripts: { bun: true, node: true, pnpm: true } };
  fs.writeFileSync(path.join(dir, 'package.json'), JSON.stringify(manifest));
  const quiet = ['--prefer-offline', '--no-audit', '--no-fund'];
  succeed(dir, ['npm', 'install', ...quiet, ...flags, from, ...packages]);
  return dir;
}

/** A project that has the checkout itself as its library, and so needs no network. */
function link() {
  const dir = scratchDir();
  fs.mkdirSync(path.join(dir, 'node_modules'));
  fs.symlinkSync(ROOT, path.join(dir, 'node_modules', 'testscript'), 'junction');
  return dir;
}

const binary = (installed, name) => path.join(installed, 'node_modules', '.bin', name);

module.exports = { binary, install, link, pack, scratchDir, succeed };
