const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { cli, tempDir } = require('../../helpers');

const SCRIPTS = { 'a.txtar': 'exists .\n', 'b.txtar': 'exists .\n' };

async function warningsOf(t, files, paramsIn) {
  const dir = tempDir(t, { ...SCRIPTS, ...files });
  const results = await runScripts({ dir, programs: {}, ...paramsIn?.(dir) });
  assert.deepEqual(
    results.map(({ status }) => status),
    ['pass', 'pass'],
  );
  return results.flatMap(({ warnings }) => warnings);
}

test('warning passed-over', async (t) => {
  const failing = 'exec false\n';
  for (const name of ['sub/c.txtar', 'sub/deep/c.txtar', 'sub/c.txt']) {
    const [warning, ...more] = await warningsOf(t, { [name]: failing }, () => ({ strict: true }));
    assert.match(
      warning,
      /"dir" does not run scripts in subfolders: \S+c\.txt(ar)?; run them with files:/,
    );
    assert.deepEqual(more, []);
  }
  for (const spared of [
    [{ 'sub/input.txt': 'some words\n' }],
    [{ '.old/c.txtar': failing, 'node_modules/p/c.txtar': failing }],
    [{ 'seed/c.txtar': failing }, (dir) => ({ fixtures: path.join(dir, 'seed') })],
    [{ 'sub/c.txtar': failing }, (dir) => ({ files: `!${dir}/*/**` })],
    [{ 'sub/c.txtar': failing }, (dir) => ({ files: `!${dir}/sub` })],
    [{ 'sub/c.txtar': failing }, (dir) => ({ dir: undefined, files: `${dir}/*.txtar` })],
  ]) {
    assert.deepEqual(await warningsOf(t, ...spared), [], JSON.stringify(spared[0]));
  }
});

test('warning literal-variable', async (t) => {
  for (const [env, mend] of [
    [{ HOME: '$WORK' }, "env.setenv('HOME', env.workDir)"],
    [{ CACHE: `\${WORK}/secret` }, `env.setenv('CACHE', \`...\${env.workDir}...\`)`],
    [{ PATH: '/opt/secret:$PATH' }, `env.setenv('PATH', \`...\${env.getenv('PATH')}...\`)`],
  ]) {
    const [warning, ...more] = await warningsOf(t, {}, () => ({ env }));
    assert.ok(warning.endsWith(mend) && !warning.includes('secret'), warning);
    assert.deepEqual(more, []);
  }
  const env = { A: '$WORKER', PRICE: '$5', PS1: '$ ', B: 'WORK', C: undefined };
  assert.deepEqual(await warningsOf(t, {}, () => ({ env })), []);
});

test('the value stays literal, and -check and -strict see the warning', (t) => {
  const dir = tempDir(t, {
    'testscript.config.js': "module.exports = { env: { HOME: '$WORK' } };",
    'a.txtar': "echo $HOME\nstdout '^\\$WORK$'\n",
  });
  for (const [flag, status] of [
    ['-v', 0],
    ['-check', 1],
    ['-strict', 1],
  ]) {
    const ended = cli(dir, [flag, 'a.txtar']);
    assert.equal(ended.status, status, ended.stdout);
    assert.match(ended.stdout, /takes \$WORK in HOME literally/);
  }
});
