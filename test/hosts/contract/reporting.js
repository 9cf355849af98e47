// What a user sees of a script's result.
const assert = require('node:assert/strict');
const path = require('node:path');
const { it } = require('node:test');
const { FORGED, FORGING, assertNoForgery } = require('../../suite/report/forgeries');
const { Project } = require('../project');

const STALE = 'exec echo new\ncmp stdout want\n-- want --\nold\n';
const FRESH = STALE.replace('old', 'new');

const FOUR_KINDS = {
  'testdata/passes.txtar': `stdin words
exec sh -c 'cat /dev/stdin >/dev/stderr'
stderr '^quiet please$'
sleep 1ms
exists fixture
fresh
stdout '^tool$'
warm
stdout '^tool$'
-- words --
quiet please
`,
  'testdata/fails.txtar': `# prints a stack trace
exec sh -c 'printf "    at child (/child.js:1:2)"'
cmp stdout want
-- want --
    at child (/child.js:1:2)
`,
  'testdata/skips.txtar': "skip 'not today'\nexec false\n",
  'golden/stale.txtar': STALE,
  'fixtures/fixture': '',
  'fresh.js': "console.log('tool');",
  'warm.js': "exports.main = () => console.log('tool');",
};

/** The one check that every configuration of a runner gets. */
function testFourKinds(runner, title = 'reports a pass, a failure, a skip and an update') {
  it(title, async () => {
    const project = new Project(runner, FOUR_KINDS);
    const output = await project.expect(
      { passed: 2, failed: 1, skipped: 1 },
      `const programs = { fresh: 'fresh.js', warm: { path: 'warm.js', warm: true } };
      run({ programs, fixtures: 'fixtures' });
      run({ files: 'golden/*.txtar', updateScripts: true });`,
    );
    for (const name of ['passes', 'fails', 'skips', 'stale']) {
      assert.match(output, new RegExp(`\\s${name}\\s`));
    }
    assert.match(output, /testdata\/fails\.txtar:3: stdout and want differ/);
    assert.match(output, /script \(?\S*testdata\/fails\.txtar:3:1/);
    assert.match(
      output,
      /\| > cmp stdout want\n *\| --- stdout \(actual\)\n *\| \+{3} want \(expe/,
    );
    assert.match(output, /\| - {4}at child \(\/child\.js:1:2\)/);
    assert.match(output, /hint: .*newline/);
    assert.doesNotMatch(output, /^\s*(?:at|❯) child/m);
    // Another test file, running as root beside this one, may have written there.
    const own = output.replace(/warning: .*\/no-home.*/g, '');
    assert.doesNotMatch(own, /dist\/index\.js|node_modules|quiet please|warning|open handle/i);
    assert.match(output, /golden\/stale\.txtar updated/);
    assert.equal(project.read('golden/stale.txtar'), FRESH);
    assert.deepEqual(project.leftovers(), []);
  });
}

function testReporting(runner) {
  it('updates when asked to, unless a param says no', async () => {
    const { updateFlag } = runner;
    const ways = [{ env: { TESTSCRIPT_UPDATE: '1' } }, updateFlag && { args: [updateFlag] }];
    for (const way of ways.filter(Boolean)) {
      const project = new Project(runner, { 'open/a.txtar': STALE, 'fixed/a.txtar': STALE });
      const output = await project.expect(
        { passed: 1, failed: 1 },
        "run({ dir: 'open' }); run({ dir: 'fixed', updateScripts: false });",
        way,
      );
      assert.match(output, /open\/a\.txtar updated/);
      assert.match(output, /run again with the param updateScripts: true/);
      assert.equal(project.read('open/a.txtar'), FRESH);
      assert.equal(project.read('fixed/a.txtar'), STALE);
    }
  });

  it('lets no text start a line or give CI an order', async () => {
    const code = `run({
      name: ${JSON.stringify(FORGED.slice(2))},
      files: '*.txtar',
      cmds: ${FORGING.cmds},
      retries: 1,
      verbose: true,
      updateScripts: true,
      testWork: true,
    });`;
    const files = { ...FORGING.files, 'quoted.txtar': 'fail ##[error]forged\n' };
    const totals = { passed: 2, failed: 2, skipped: 1 };
    assertNoForgery(await new Project(runner, files).expect(totals, code));
  });

  it('shows warnings, flaky passes, verbose logs and kept folders, but no secret', async () => {
    const project = new Project(runner, {
      'warns.txtar': '! exec no-such-program\n',
      'flaky.txtar': 'second-time\n',
      'loud.txtar': 'exec echo shown\n',
      'kept.txtar': 'mkdir evidence\n',
      'secret.txtar': 'env TOKEN=hunter2\nexec echo $TOKEN\nstdout other\n',
    });
    const output = await project.expect(
      { passed: 4, failed: 1 },
      `let calls = 0;
      const cmds = { 'second-time': (ts) => { if (calls++ === 0) ts.fatal('not yet'); } };
      run({ files: ['warns.txtar', 'flaky.txtar'], retries: 1, cmds });
      run({ files: 'loud.txtar', verbose: true });
      run({ files: 'kept.txtar', testWork: true });
      run({ files: 'secret.txtar', redact: ['TOKEN'] });`,
    );
    assert.match(output, /warns\.txtar, flaky\.txtar/);
    assert.match(output, /warning: warns\.txtar:1: no-such-program/);
    assert.match(output, /warning: flaky\.txtar:1: flaky: passed on attempt 2.*not yet/);
    assert.match(output, /log of failed try 1 of flaky\.txtar:\n[\s\S]*\| > second-time\n/);
    assert.match(output, /log of loud\.txtar:\n[\s\S]*\| shown\n/);
    const [kept, ...others] = project.leftovers();
    const workDir = path.join(project.tmp, kept, 'script-kept');
    assert.ok(output.includes(`work directory of kept.txtar: ${workDir}\n`), output);
    assert.deepEqual(others, []);
    assert.match(output, /secret\.txtar:3: no match/);
    assert.doesNotMatch(output, /hunter2|dist\/index\.js/);
  });
}

module.exports = { testFourKinds, testReporting };
