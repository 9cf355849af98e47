const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { cli, preloading, runScript, tempDir } = require('../helpers');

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

test('a retry gets a new directory of the same name', async (t) => {
  const names = [];
  const setup = ({ workDir }) => void names.push(path.basename(workDir));
  const script = '! exists made\nmkdir made\nexists absent\n';
  const { failures } = await runScript(t, script, { setup, retries: 1 });
  assert.deepEqual([names, failures[0].line], [['script-script', 'script-script'], 3]);
});

test('a name that is not UTF-8 is removed', { skip: process.platform !== 'linux' }, async (t) => {
  let workDir;
  function setup(env) {
    workDir = env.workDir;
    fs.writeFileSync(Buffer.concat([Buffer.from(`${workDir}/`), Buffer.of(0xff)]), '');
  }
  const { status, warnings } = await runScript(t, 'exists .\n', { setup });
  assert.deepEqual([status, warnings, fs.existsSync(workDir)], ['pass', [], false]);
});

test('a directory has a name that every platform takes', {
  skip: process.platform === 'win32',
}, async (t) => {
  const dir = tempDir(t, { 'a:b?c..txtar': "echo $WORK\nstdout '/script-a_b_c_$'\n" });
  const [{ status, log }] = await runScripts({ dir, programs: {} });
  assert.equal(status, 'pass', log);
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

test('the temporary folders are private, and their names vary only in digits', (t) => {
  const dir = tempDir(t, {
    'testscript.config.js': "exports.programs = { cli: 'cli.js' };",
    'cli.js': '',
    'a.txtar': `echo $WORK $PATH
stdout '/testscript-\\d{6}/script-a .*/testscript-\\d{6}/bin:'
exec ls -ld ..
stdout ^drwx------
`,
  });
  for (const flags of [[], ['-work']]) {
    const { status, stdout } = cli(dir, [...flags, 'a.txtar'], { env: { TMPDIR: dir } });
    assert.equal(status, 0, stdout);
  }
});

test('a temporary folder never takes a name that is in use, even by a link', (t) => {
  const dir = tempDir(t, {
    'testscript-000000/precious': '',
    'a.txtar': 'echo $WORK\nstdout /testscript-0{8}/\n',
  });
  fs.symlinkSync('testscript-000000', path.join(dir, 'testscript-0000000'));
  const { env } = preloading(t, 'Math.random = () => 0;');
  const { status, stdout } = cli(dir, ['a.txtar'], { env: { ...env, TMPDIR: dir } });
  assert.equal(status, 0, stdout);
  assert.deepEqual(fs.readdirSync(path.join(dir, 'testscript-000000')), ['precious']);
});
