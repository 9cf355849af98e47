const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { pathToFileURL } = require('node:url');
const { runScripts } = require('testscript');
const { cli, runScript, tempDir } = require('../helpers');

const names = async (params) => (await runScripts(params)).map(({ name }) => name);
const emptyFiles = (...files) => Object.fromEntries(files.map((file) => [file, '']));

test('dir holds .txtar and .txt files in any case, and no Markdown or folders', async (t) => {
  const dir = tempDir(
    t,
    emptyFiles(
      'b.txt',
      'a.txtar',
      'C.TXTAR',
      'é.txtar',
      'a.txt',
      'x.md',
      '.#a.txt',
      'sub.txt/d.txt',
    ),
  );
  assert.deepEqual(await names({ dir }), ['C', 'a', 'a#1', 'b', 'é']);
  assert.deepEqual(await names({ dir: pathToFileURL(dir), files: ['!a.*'] }), ['C', 'b', 'é']);
});

test('files takes paths, folders, globs and exclusions', async (t) => {
  const files = emptyFiles('[x]/a.txt', '[x]/slow/b.txt', '[x]/c[1].txt', '[x]/node_modules/d.txt');
  const dir = path.join(tempDir(t, files), '[x]');
  assert.deepEqual(await names({ files: [`${dir}/c[1].txt`, `${dir}/*.txt`] }), ['c[1]', 'a']);
  assert.deepEqual(await names({ files: dir }), ['a', 'c[1]', 'b']);
  assert.deepEqual(await names({ files: [`${dir}/**/*.txt`, '!**/slow/*'] }), ['a', 'c[1]']);
  assert.deepEqual(await names({ files: [dir, `!${dir}/slow`, '!a.txt'] }), ['c[1]']);
});

test('bad params are named', async (t) => {
  const dir = tempDir(t, {
    'a.txt': '',
    'empty/readme': '',
    'pages/a.md': '',
    'long/a.markdown': '',
  });
  const cases = [
    [
      { dir: `${dir}/missing` },
      /no txtar nor txt scripts found in dir .*missing: it does not exist/,
    ],
    [{ dir: `${dir}/empty` }, /no txtar nor txt scripts found in dir .*empty$/],
    [{ files: [`${dir}/a.txt`, `${dir}/*.txtar`] }, /no scripts match .*\*\.txtar/],
    [{ files: [`${dir}/b.txt`] }, /no such file or directory: .*b\.txt/],
    [{ files: [`${dir}/pages`] }, /Markdown pages run only if named, as by '.*pages.\*\.md'/],
    [{ files: [`${dir}/long`] }, /as by '.*long.\*\.markdown'/],
    [{ files: [] }, /empty list/],
    [{ files: [dir, '!*.txt'] }, /no scripts are left/],
    [{ dir, files: [dir] }, /not both/],
    [
      { dir, updateScript: true },
      /unknown param "updateScript" \(did you mean "updateScripts"\?\)/,
    ],
    [{ dir, Dir: dir }, /did you mean "dir"/],
    [{ dir, update: true }, /did you mean "updateScripts"/],
    [{ dir, commands: {} }, /did you mean "cmds"/],
    [{ dir, timeout: '5s' }, /"timeout" must be a number of milliseconds, got '5s'/],
    [{ dir, concurrency: 0 }, /"concurrency" must be a whole number from 1/],
    [{ dir, shard: '3/2' }, /shard must be I\/N/],
    [{ dir, env: { PORT: 80 } }, /variable PORT must be a string/],
    [{ dir, env: { WORK: '/' } }, /cannot override WORK/],
    [{ dir, cmds: { exec() {} } }, /"exec" is a built-in command/],
    [{ dir, cmds: { a: { summary: 'A.' } } }, /"cmds.a.run" must be a function/],
    [{ dir, conditions: { linux: () => true } }, /"linux" is a built-in condition/],
    [
      { dir, programs: { a: { path: 'x', warn: true } } },
      /"programs.a.warn" \(did you mean "warm"/,
    ],
    [{ dir, programs: { a: `${dir}/absent.js` } }, /program "a": .*absent.js does not exist/],
    [{ dir, programs: { a: `${dir}/a.txt` } }, /program "a": .* is not executable/],
    [{ dir, programs: { '../a': 'x' } }, /invalid name/],
    [{ dir, fixtures: `${dir}/absent` }, /"fixtures": .*absent is not a directory/],
    ['testdata', /params must be an object/],
  ];
  for (const [params, message] of cases) await assert.rejects(runScripts(params), message);
});

test('a script that cannot be read fails alone', async (t) => {
  const dir = tempDir(t, { 'b.txt': '' });
  fs.symlinkSync('nowhere', path.join(dir, 'a.txt'));
  const [broken, fine] = await runScripts({ dir });
  assert.equal(broken.failures[0].message, `open ${dir}/a.txt: no such file or directory`);
  assert.equal(fine.status, 'pass');
});

test('scripts overlap up to the concurrency, and serial ones with nothing', async (t) => {
  const files = ['a', 'b', 'c_serial', 'd', 'e', 'f'].map((name) => [`${name}.txt`, 'work\n']);
  const dir = tempDir(t, Object.fromEntries(files));
  const crowds = async (params) => {
    const active = new Set();
    const most = {};
    const work = async ({ name }) => {
      active.add(name);
      for (const other of active) most[other] = Math.max(most[other] ?? 0, active.size);
      await new Promise((resolve) => setTimeout(resolve, 50));
      active.delete(name);
    };
    await runScripts({ dir, cmds: { work }, concurrency: 3, ...params });
    return most;
  };
  const byDefault = await crowds({});
  assert.deepEqual([Math.max(...Object.values(byDefault)), byDefault.c_serial], [3, 1]);
  const byGlob = await crowds({ serial: ['[ab].txt', 'f'] });
  assert.deepEqual([byGlob.a, byGlob.b, byGlob.f, byGlob.c_serial], [1, 1, 1, 3]);
});

test('shards are disjoint and complete, whatever the order of the files', async (t) => {
  const all = [...'abcdefg'];
  const dir = tempDir(t, emptyFiles(...all.map((name) => `${name}.txt`)));
  const reversed = all.map((name) => `${dir}/${name}.txt`).reverse();
  const shards = [];
  for (const shard of ['1/3', '2/3', '3/3']) {
    shards.push(await names({ dir, shard }));
    assert.deepEqual((await names({ files: reversed, shard })).sort(), shards.at(-1));
  }
  assert.deepEqual(
    shards.map((shard) => shard.length),
    [3, 2, 2],
  );
  assert.deepEqual(shards.flat().sort(), all);
  assert.deepEqual(await names({ dir, shard: '9/9' }), []);
});

test('a pass on a retry is flaky, in a fresh directory', async (t) => {
  const run = (retries) => {
    let tries = 0;
    const cmds = { third: (ts) => ++tries === 3 || ts.fatal(`try ${tries}`) };
    return runScript(t, '! exists made\nmkdir made\nthird\n', { cmds, retries });
  };
  const [tooFew, enough] = [await run(1), await run(5)];
  assert.deepEqual(
    [tooFew.status, tooFew.flaky, tooFew.failures[0].message],
    ['fail', undefined, 'try 2'],
  );
  assert.deepEqual([enough.status, enough.flaky], ['pass', true]);
  assert.match(enough.warnings[0], /:3: flaky: passed on attempt 3, after failing with: try 1/);
});

test('TESTSCRIPT variables supply settings, and explicit ones win', (t) => {
  const dir = tempDir(t, { 'a.txt': '[short] [verbose] skip\n', 'b.txt': '' });
  const run = (args, env) => cli(dir, ['-reporter=json', ...args, '.'], { env });
  const statuses = (...args) => JSON.parse(run(...args).stdout).map(({ status }) => status);
  const env = { TESTSCRIPT_SHORT: '1', TESTSCRIPT_VERBOSE: 'true', TESTSCRIPT_SHARD: '1/2' };
  assert.deepEqual(statuses([], env), ['skip']);
  assert.deepEqual(statuses(['-short=false', '-shard=1/1'], env), ['pass', 'pass']);
  const [kept] = JSON.parse(run([], { TESTSCRIPT_WORK: '1', TMPDIR: dir }).stdout);
  assert.ok(fs.existsSync(kept.workDir));
  assert.match(run([], { TESTSCRIPT_UPDATE: 'maybe' }).stderr, /TESTSCRIPT_UPDATE must be 1 or 0/);
});

test("the default programs are the nearest package's bin entries", (t) => {
  const bin = { tool: 'tool.js', unbuilt: 'dist/unbuilt.js' };
  const dir = tempDir(t, {
    'many/package.json': JSON.stringify({ bin }),
    'many/tool.js': 'console.log("ran")',
    'many/sub/a.txt': 'tool\nstdout ran\n! unbuilt\n',
    'one/package.json': JSON.stringify({ name: '@scope/tool', bin: '../many/tool.js' }),
    'one/a.txt': 'tool\nstdout ran\n',
  });
  assert.match(
    cli(`${dir}/many/sub`, ['a.txt']).stdout,
    /a.txt:3: program "unbuilt": .* does not exist/,
  );
  assert.equal(cli(`${dir}/one`, ['a.txt']).status, 0);
});

test('a dir whose scripts are all in subfolders says how to run them', async (t) => {
  const dir = tempDir(t, { 'sub/a.txtar': 'exists .\n' });
  await assert.rejects(
    runScripts({ dir }),
    /no txtar .*; those in its subfolders run with files: /,
  );
});

test("a config's module stands for its default export", async (t) => {
  const dir = tempDir(t, { 'a.txtar': 'exists .\n' });
  assert.equal((await runScripts({ default: { dir, programs: {} } }))[0].status, 'pass');
});
