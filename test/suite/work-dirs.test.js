const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { WorkDirs } = require('../../build/suite/work-dirs');
const { cli, tempDir } = require('../helpers');

const SHOW = `exec sh -c 'ls -ld . .tmp | cut -c1-10; find .'\ncmpenv stdout $FRESH\n`;

async function inOrder(t, scripts, params) {
  const dir = tempDir(t, Object.fromEntries(scripts.map((text, i) => [`${i}.txtar`, text])));
  const results = await runScripts({ dir, programs: {}, concurrency: 1, ...params });
  for (const { status, log } of results) assert.equal(status, 'pass', log);
}

for (const [what, script] of Object.entries({
  'files and folders': 'mkdir a/b .tmp/c\ncp f .tmp/c/f\n-- f --\n-- .hidden --\n',
  'a read-only folder': 'chmod 500 d\n-- d/f --\n',
  'another mode': 'chmod 711 .\n',
  'another mode on .tmp': 'chmod 700 .tmp\n',
  'no .tmp': 'rm .tmp\n',
  'a link for .tmp': 'rm .tmp\nsymlink .tmp -> $KEPT\n',
  'a link in .tmp': 'symlink .tmp/link -> $KEPT\n',
  'a link for $WORK': 'mv $WORK $WORK-moved\nsymlink $WORK -> $KEPT\n',
  'no $WORK': 'rm $WORK\n',
})) {
  test(`a script starts afresh after one that left ${what}`, async (t) => {
    const kept = tempDir(t, { precious: '', '.tmp/precious': '' });
    fs.chmodSync(kept, 0o777 & ~process.umask());
    const env = { KEPT: kept, FRESH: path.join(tempDir(t), 'fresh') };
    await inOrder(t, [SHOW.replace('cmpenv', 'cp'), script, SHOW], { env });
    assert.deepEqual(fs.readdirSync(kept, { recursive: true }).sort(), [
      '.tmp',
      '.tmp/precious',
      'precious',
    ]);
  });
}

test('a directory that a hook still holds is not handed on', async (t) => {
  const held = [];
  const setup = ({ workDir }) => void held.push(fs.openSync(workDir, 'r'));
  await inOrder(t, ['exists .\n', 'exists .\n'], { setup });
  const [first, second] = held.map((fd) => fs.fstatSync(fd).ino);
  for (const fd of held) fs.closeSync(fd);
  assert.notEqual(first, second);
});

test('a directory in which a program ran is not handed on', async (t) => {
  const renames = t.mock.method(fs, 'renameSync');
  await inOrder(t, ['exec true\n', 'exists .\n', 'exists .\n']);
  const names = renames.mock.calls.map((call) => call.arguments.map((dir) => path.basename(dir)));
  assert.deepEqual(names, [['script-1', 'script-2']]);
});

test('a retry gets a new directory of the same name', async (t) => {
  const dir = tempDir(t, { 'a.txtar': 'exists absent\n' });
  const made = t.mock.method(fs, 'mkdirSync');
  await runScripts({ dir, programs: {}, retries: 1 });
  const names = made.mock.calls.map((call) => path.basename(call.arguments[0]));
  assert.deepEqual(names, ['script-a', '.tmp', 'script-a', '.tmp']);
});

test('a spare directory never takes the place of one in use', async (t) => {
  const dirs = new WorkDirs(tempDir(t));
  const [inUse, spare] = [dirs.make('a'), dirs.make('b')];
  fs.rmdirSync(path.join(inUse, '.tmp'));
  await dirs.remove(spare, true);
  assert.equal(dirs.make('a'), `${inUse}-2`);
  const { ino } = fs.statSync(spare);
  assert.equal(fs.statSync(dirs.make('c')).ino, ino);
  assert.ok(!fs.existsSync(spare));
});

test('a name that is not UTF-8 reaches no later script', {
  skip: process.platform !== 'linux',
}, async (t) => {
  const dirs = new WorkDirs(tempDir(t));
  const first = dirs.make('a');
  for (const dir of [first, `${first}/.tmp`])
    fs.writeFileSync(Buffer.concat([Buffer.from(`${dir}/`), Buffer.of(0xff)]), '');
  await dirs.remove(first, true);
  assert.deepEqual(fs.readdirSync(dirs.make('b'), { recursive: true }), ['.tmp']);
});

test('a script that has ended is not kept in memory', (t) => {
  const dir = tempDir(t, {
    'testscript.config.js': `require('v8').setFlagsFromString('--expose-gc');
      const collect = require('vm').runInNewContext('gc');
      const seen = [];
      module.exports = { concurrency: 1, cmds: {
        note: (ts) => void seen.push(new WeakRef(ts)),
        alive(ts) { collect(); ts.stdout.write(seen.filter((it) => it.deref()).length + '\\n'); },
      } };`,
    ...Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`testdata/${n}.txtar`, 'note\nexec true\n'])),
    'testdata/last.txtar': "alive\nstdout '^[01]$'\n",
  });
  const { status, stdout } = cli(dir, ['testdata']);
  assert.equal(status, 0, stdout);
});
