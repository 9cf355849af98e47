// A snapshot that a project's command takes belongs to its script, though scripts run at once.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { PACKAGES } = require('../hosts/runners');
const { install } = require('./install');
const { fails, passes, project } = require('./projects');

const FILES = {
  'package.json': '{ "jest": { "testMatch": ["**/*.test.cjs"] } }',
  'cli.test.cjs': `require('testscript').run({
    concurrency: 2,
    env: { WORD: process.env.WORD },
    cmds: { snap: (ts) => expect(ts.readFile('stdout').trim()).toMatchSnapshot() },
  });`,
  'testdata/a.txtar': 'sleep 300ms\necho from a\nsnap\n',
  'testdata/b.txtar': 'echo from b $WORD\nsnap\n',
};

for (const [name, packages, flags, failed] of [
  ['jest', ['jest@29.7.0'], '--verbose', /✓ a.*✕ b/s],
  ['jest', [PACKAGES.jest30[0]], '--verbose', /✓ a.*✕ b/s],
  ['vitest', PACKAGES.vitest4, 'run --globals --reporter=verbose', /✓ .* > a.*× .* > b/s],
]) {
  test(packages[0], (t) => {
    const dir = project(t, install(packages), [name], FILES);
    const line = `node_modules/.bin/${name} ${flags}`;
    passes(dir, `WORD=old ${line} -u`);
    const stored = fs.readFileSync(`${dir}/__snapshots__/cli.test.cjs.snap`, 'utf8');
    assert.match(
      stored,
      /testdata (?:> )?a 1`\] = `"from a"`.*testdata (?:> )?b 1`\] = `"from b old"`/s,
    );
    assert.doesNotMatch(passes(dir, `WORD=old ${line}`), /obsolete/);
    assert.match(fails(dir, `WORD=new ${line}`), failed);
  });
}
