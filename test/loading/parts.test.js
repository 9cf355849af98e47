const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { CLI, ROOT, cleanEnv, startNode, tempDir } = require('../helpers');

const SCRIPTS = { 'pass.txtar': 'exists .\n', 'fail.txtar': 'cmp a b\n-- a --\n1\n-- b --\n2\n' };

/** A project with a copy of the build that has never run. */
function freshInstall(t) {
  const dir = tempDir(t, SCRIPTS);
  const filter = (file) => !/\.cache$|[\\/]types$/.test(file);
  fs.cpSync(path.join(ROOT, 'dist'), path.join(dir, 'dist'), { recursive: true, filter });
  fs.copyFileSync(path.join(ROOT, 'package.json'), path.join(dir, 'package.json'));
  fs.symlinkSync(path.join(ROOT, 'node_modules'), path.join(dir, 'node_modules'));
  return dir;
}

test('the library exports what its source does', () => {
  const source = require('../../build');
  assert.deepEqual(Object.keys(require('testscript')).sort(), Object.keys(source).sort());
});

test('a passing script of built-ins loads one part, and only a run of tests is cached', async (t) => {
  const dir = freshInstall(t);
  const cachedAfter = async (...args) => {
    const { status } = await startNode(dir, ['dist/cli.js', ...args]).ended;
    const caches = fs.readdirSync(`${dir}/dist/command`).filter((name) => name.endsWith('.cache'));
    return [status, ...caches.map((name) => name.split('.')[0])];
  };
  assert.deepEqual(await cachedAfter('-version'), [0]);
  assert.deepEqual(await cachedAfter('pass.txtar'), [0, 'start']);
  const [status, ...parts] = await cachedAfter('fail.txtar');
  assert.equal(status, 1);
  assert.ok(parts.includes('diff'), String(parts));
  assert.deepEqual(await cachedAfter('fail.txtar'), [1, ...parts]);
});

test('a cache that was made under other V8 flags is replaced', async (t) => {
  const dir = freshInstall(t);
  const cacheAfter = async (...flags) => {
    await startNode(dir, [...flags, 'dist/cli.js', 'pass.txtar']).ended;
    const name = fs.readdirSync(`${dir}/dist/command`).find((it) => it.endsWith('.cache'));
    return fs.readFileSync(`${dir}/dist/command/${name}`);
  };
  const [other, usual] = [await cacheAfter('--no-lazy'), await cacheAfter()];
  assert.ok(!usual.equals(other));
  assert.ok(usual.equals(await cacheAfter()));
});

test("a late part shares the first one's classes after the module cache is emptied", async (t) => {
  const dir = freshInstall(t);
  fs.writeFileSync(`${dir}/usage.txtar`, '? cmpmatch a b\n-- a --\n1\n-- b --\n{{x:/(/}}\n');
  const program = `const { runScripts } = require('./dist');
    const forget = () => { for (const key in require.cache) delete require.cache[key]; };
    runScripts({ files: 'usage.txtar', programs: {}, setup: forget })
      .then(([{ status }]) => console.log(status, Object.keys(require.cache).some((it) => it.endsWith('start.js'))));`;
  const { stdout, stderr } = await startNode(dir, ['-e', program]).ended;
  assert.equal(stdout, 'fail false\n', stderr);
});

test('a part that cannot be read fails the line, whatever its prefix, and is reported', (t) => {
  const lines = ['? exec true', '! exec false', '? cmpmatch stdout x', '! cmptree . x'];
  const dir = tempDir(t, {
    'testscript.config.js': `module.exports = { cmds: { hog() {
      try { for (;;) require('fs').openSync('/dev/null'); } catch {}
    } } };`,
    ...Object.fromEntries(lines.map((line, i) => [`a ${i}.txtar`, `hog\n${line}\n-- x --\n`])),
  });
  for (const index of lines.keys()) {
    const limited = [
      '-c',
      'ulimit -n 200; exec "$@"',
      'sh',
      process.execPath,
      CLI,
      `a ${index}.txtar`,
    ];
    const options = { cwd: dir, env: cleanEnv({ TMPDIR: dir }), encoding: 'utf8' };
    const { status, stdout } = spawnSync('sh', limited, options);
    assert.equal(status, 1, stdout);
    assert.match(stdout, /txtar:2: testscript cannot load its own code: .*too many open files/);
  }
});
