const assert = require('node:assert/strict');
const fs = require('node:fs');
const { describe, test } = require('node:test');
const { runScripts } = require('testscript');
const { cli, runScript, tempDir } = require('../../helpers');
const { savePage, transcript } = require('../markdown/pages');

/** Updates a script whose command `sample` prints the next of `samples` in each run. */
async function sampled(t, samples, lines, params = {}) {
  let runs = 0;
  const cmds = { sample: (ts) => ts.stdout.write(`${samples[runs++]}\n`) };
  const result = await runScript(t, `sample\n${lines}\n`, {
    updateScripts: true,
    strict: true,
    cmds,
    ...params,
  });
  const want = fs.readFileSync(result.file, 'utf8').split('-- want --\n')[1];
  return { ...result, runs, want: want?.trimEnd(), said: result.warnings.join('\n') };
}

describe('a value that varies becomes a wildcard', () => {
  for (const [was, now, want] of [
    ['3 files in 12ms', '3 files in 9ms', '3 files in [..]ms'],
    ['took 900ms.', 'took 1.2s.', 'took [..].'],
    ['on http://127.0.0.1:43123/', 'on http://127.0.0.1:5017/', 'on http://127.0.0.1:[..]/'],
    ['at 2026-01-02T03:04:05.678Z ok', 'at 2026-01-02T03:04:05.999Z ok', 'at [..] ok'],
    ['[main 3f9a2bc] init', '[main deadbee] init', '[main [..]] init'],
    ['index-B3xk_9Qa.js', 'index-Zk2-pQ1x.js', '[..].js'],
    ['in /tmp/app-Xk3Pq9/a', 'in /tmp/app-9zzAb1/a', 'in /tmp/app-[..]/a'],
    [
      'job-123e4567-e89b-12d3-a456-426614174000',
      'job-00000000-0000-4000-8000-00000000000a',
      'job-[..]',
    ],
    ['pid    99 up', 'pid   100 up', 'pid [..] up'],
  ]) {
    test(want, async (t) => {
      const result = await sampled(t, [was, now], 'cmpmatch stdout want');
      assert.deepEqual([result.want, result.said, result.status], [want, '', 'pass']);
      assert.match(
        result.hints.join(),
        /in want at line 2, ".*" now varies: \[\.\.\] was ".*", then "/,
      );
    });
  }
});

describe('a word that varies gets a warning, which passes under strict', () => {
  for (const [was, now] of [
    ['state ok', 'state broken'],
    ['12 passed', '13 failed'],
    ['code EACCES', 'code ENOENT'],
    ['test1_passed', 'test1_failed'],
    ['isReady', 'isStuck'],
    ['a', 'a\nb'],
  ]) {
    test(was, async (t) => {
      const { want, said, status } = await sampled(t, [was, now], 'cmpmatch stdout want');
      assert.deepEqual([want, status], [was, 'pass']);
      assert.match(said, /:2: .*want varies: it was .*, and in a second run "/);
    });
  }
});

test('a time is stored as varying, though two runs fit in one second', async (t) => {
  const cmds = { sample: (ts) => ts.stdout.write(`at ${new Date().toUTCString()}\n`) };
  assert.equal((await sampled(t, [], 'cmpmatch stdout want', { cmds })).want, 'at [..] GMT');
});

test('a named pattern goes before a wildcard', async (t) => {
  const patterns = { HASH: '[a-f]{7}', TOOK: '\\d+ms', N: '\\d+' };
  const { want } = await sampled(t, ['#1 in 5ms', '#2 in 7ms'], 'cmpmatch stdout want', {
    patterns,
  });
  assert.equal(want, '#[N] in [TOOK]');
});

test("a variable's value becomes the variable", async (t) => {
  const { commands } = require('testscript/commands');
  for (const [command, expected] of [
    ['cmpenv', '{"at": "${URL}/x"}'],
    ['cmpmatch', '{"at": "{{URL}}/x"}'],
    ['cmpenvJSON', '{\n  "at": "${URL}/x"\n}'],
  ]) {
    const samples = ['http://h:1/$a', 'http://h:22/$b'];
    const cmds = { ...commands, sample: (ts) => ts.stdout.write(samples.shift()) };
    const lines = `stdout2env URL\necho '{"at": "'$URL'/x"}'\n${command} stdout want`;
    const { want, said } = await sampled(t, [], lines, { cmds });
    assert.deepEqual([want, said], [expected, '']);
  }
});

test('cmp is told of cmpmatch, and lines that change places of -unordered', async (t) => {
  assert.match(
    (await sampled(t, ['n 1', 'n 2'], 'cmp stdout want')).said,
    /"n 1".*"n 2".*cmpmatch/,
  );
  const { want, said } = await sampled(t, ['w 1\nw 2', 'w 2\nw 1'], 'cmpmatch stdout want');
  assert.equal(want, 'w 1\nw 2');
  assert.match(said, /-unordered/);
});

test('a line that the user wrote is not loosened', async (t) => {
  const { want, said } = await sampled(
    t,
    ['0 failed\nnew', '1 failed\nnew'],
    'cmpmatch stdout want\n-- want --\n0 failed\nold',
  );
  assert.equal(want, '0 failed\nnew');
  assert.match(said, /line 1 of want varies/);
});

test('a second run that fails is a warning, and adds nothing to the log', async (t) => {
  const { said, status, log } = await sampled(t, ['a', 'b'], 'stdout a\ncmp stdout want');
  assert.match(said, /:2: a second run, to confirm the update, failed: no match/);
  assert.deepEqual([status, /FAIL/.test(log)], ['pass', false]);
});

test('the second run has a longer path with the same name, which is not kept', async (t) => {
  const [dirs, workdirRoot] = [[], tempDir(t)];
  await sampled(t, ['a', 'a'], 'cmp stdout want', {
    workdirRoot,
    setup: ({ workDir }) => dirs.push(workDir),
  });
  assert.ok(dirs[1].length > dirs[0].length && dirs[1].endsWith('script-script'));
  assert.deepEqual(fs.readdirSync(workdirRoot), ['script-script']);
});

test('there is none without a change, or when it is turned off', async (t) => {
  assert.equal((await sampled(t, ['a'], 'cmp stdout want\n-- want --\na')).runs, 1);
  assert.equal((await sampled(t, ['a'], 'cmp stdout want', { confirmUpdates: false })).runs, 1);
  const dir = tempDir(t, { 'a.txtar': 'exec node -p process.pid\ncmpmatch stdout want\n' });
  assert.equal(cli(dir, ['-u', 'a.txtar'], { env: { TESTSCRIPT_CONFIRM: '0' } }).status, 0);
  assert.match(fs.readFileSync(`${dir}/a.txtar`, 'utf8'), /--\n\d+\n$/);
});

test('in a page, output gets wildcards and a status gets a warning', async (t) => {
  const once = `$ mkdir ${tempDir(t)}/once 2>/dev/null`;
  const page = savePage(t, transcript('$ echo a; echo job $$', once));
  const [{ warnings }] = await page.run({ updateScripts: true });
  assert.equal(page.read(), transcript('$ echo a; echo job $$', 'a', 'job [..]', once));
  assert.match(warnings.join(), /:5: the exit status varies: it was "0", and in a second run "1"/);
});

test('with retries, only a script that fails every try is updated', async (t) => {
  const lines = 'cmp stdout want\n-- want --\nold';
  const flaky = await sampled(t, ['bad', 'old'], lines, { retries: 2 });
  assert.deepEqual([flaky.want, flaky.flaky], ['old', true]);
  const stale = await sampled(t, ['new', 'new', 'new', 'new'], lines, { retries: 2 });
  assert.deepEqual([stale.want, stale.status, stale.said, stale.runs], ['new', 'pass', '', 4]);
});

test('two runs that want different contents in one file are told', async (t) => {
  const dir = tempDir(t, { 'a.txtar': 'echo $V\ncmp stdout want\n-- want --\none\n' });
  const warningsOf = async (V) =>
    (await runScripts({ dir, env: { V }, updateScripts: true }))[0].warnings;
  assert.deepEqual(await warningsOf('one'), []);
  assert.match((await warningsOf('two')).join(), /:2: want is updated, but an earlier run/);
  assert.deepEqual(await warningsOf('two'), []);
});
