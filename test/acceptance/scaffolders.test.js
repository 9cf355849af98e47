// Golden trees for real project generators. Needs the npm registry.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { parse } = require('testscript/txtar');
const { tempDir } = require('../helpers');

test('the output of a scaffolder is recorded, checked and updated', async (t) => {
  const dir = tempDir(t, { 'package.json': '{}' });
  const flags = ['--no-audit', '--no-fund', '--ignore-scripts', '--prefer-offline'];
  execFileSync('npm', ['install', ...flags, 'create-vite@6.5', 'express-generator@4.16'], {
    cwd: dir,
  });
  const programs = {
    'create-vite': `${dir}/node_modules/create-vite/index.js`,
    express: `${dir}/node_modules/express-generator/bin/express-cli.js`,
  };
  const files = `${dir}/a.txtar`;
  const run = async (updateScripts) =>
    (await runScripts({ files, programs, updateScripts, strict: true }))[0];
  const edit = (from, to) =>
    fs.writeFileSync(files, fs.readFileSync(files, 'utf8').replace(from, to));
  const recordAndPass = async () => {
    for (const updateScripts of [true, false, true]) {
      const { status, log } = await run(updateScripts);
      assert.equal(status, 'pass', log);
    }
    return parse(fs.readFileSync(files)).files.map(({ name }) => name);
  };

  await t.test('express-generator, byte for byte', async () => {
    fs.writeFileSync(
      files,
      'express --view=pug app\ncmpmatch -unordered stdout log\ncmptree app want\n',
    );
    assert.ok((await recordAndPass()).includes('want/views/index.pug'));
    edit('=pug', '=ejs');
    edit('cmpmatch', '? cmpmatch');
    const { log } = await run(false);
    assert.match(log, /^missing: app\/views\/index.pug$[\s\S]*^extra: app\/views\/index.ejs$/m);
    assert.match(log, /^-app.set\('view engine', 'ejs'\);$/m);
    assert.ok(!(await recordAndPass()).includes('want/views/index.pug'));
  });

  await t.test('create-vite, with wildcards', async () => {
    fs.writeFileSync(
      files,
      'create-vite app --template vanilla-ts\ncmpmatch stdout log\ncmptree app want\n',
    );
    assert.match((await run(true)).failures[0].message, /svg has no final newline; use -match/);
    edit('cmptree', 'cmptree -match');
    await recordAndPass();
    edit(/"vite": ".*"/, '"vite": "^[..]"');
    edit('vanilla-ts', 'react-ts');
    assert.ok((await recordAndPass()).includes('want/src/App.tsx'));
    assert.match(fs.readFileSync(files, 'utf8'), /in \[CWD\]\/app[\s\S]*"vite": "\^\[\.\.\]"/);
  });
});
