// A worker's process id repeats, so these programs really do differ between warm and cold.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { runScripts } = require('testscript');
const { cli, tempDir } = require('../../helpers');

const PROGRAM = `const fs = require('fs');
const mark = 'pid' + process.pid;
const isAgain = fs.existsSync(mark);
fs.writeFileSync(mark, '');
console.log(isAgain ? 'again' : 'new');
if (isAgain && process.argv[2] === 'exit') process.exitCode = 1;
if (isAgain && process.argv[2] === 'hang') setInterval(() => {}, 1000);`;

const ONLY_WARM = /only with warm calls, the script (?:failed|would have been updated)/;

function project(t, files) {
  const dir = tempDir(t, {
    'cli.cjs': PROGRAM,
    'package.json': '{"bin": {"cli": "cli.cjs"}}',
    ...files,
  });
  const file = path.join(dir, Object.keys(files)[0]);
  let setUps = 0;
  return {
    dir,
    read: () => fs.readFileSync(file, 'utf8'),
    setUps: () => setUps,
    run: (params) =>
      runScripts({
        files: file,
        programs: { cli: path.join(dir, 'cli.cjs') },
        warm: true,
        cold: false,
        setup: () => void setUps++,
        ...params,
      }),
  };
}

const script = (t, text) => project(t, { 'a.txtar': text });
const fence = (...lines) => `\`\`\`console\n${lines.join('\n')}\n\`\`\`\n\n`;

describe('cold has the last word', { skip: process.platform === 'win32' }, () => {
  test('a script that fails only warm passes with a warning, under strict too', async (t) => {
    const [result] = await script(t, 'cli\ncli\nstdout new\n').run({ strict: true });
    assert.deepEqual([result.status, result.failures, result.log], ['pass', [], 'PASS\n']);
    assert.equal(result.warnings.length, 1);
    assert.match(
      result.warnings[0],
      /a\.txtar:3: only with warm calls, the script failed \(no match/,
    );
  });

  test("a script that fails both ways has the cold run's failure", async (t) => {
    const [result] = await script(t, 'cli\ncli\nstdout new\nstdout never\n').run();
    assert.deepEqual(
      result.failures.map(({ line }) => line),
      [4],
    );
    assert.deepEqual(result.warnings, []);
  });

  test('a script runs once if it passes, or fails with no warm call', async (t) => {
    for (const text of ['cli\n', 'exists absent\ncli\n', 'cli &\nwait\nexists absent\n']) {
      const { run, setUps } = script(t, text);
      await run({ updateScripts: true });
      assert.equal(setUps(), 1, text);
    }
  });

  test('retries are cold, and a pass in the first cold run is not flaky', async (t) => {
    const failing = script(t, 'cli\nstdout never\n');
    await failing.run({ retries: 2 });
    assert.equal(failing.setUps(), 4);
    const [result] = await script(t, 'cli\ncli\nstdout new\n').run({ retries: 2 });
    assert.deepEqual([result.status, result.flaky], ['pass', undefined]);
  });

  test('a warm call that hangs, or that another program made, counts too', async (t) => {
    const [hung] = await script(t, 'cli\ncli hang\n').run({ timeout: 3000 });
    assert.match(hung.warnings.join(), /only with warm calls.*timed out/);
    if (process.platform !== 'linux') return;
    const [nested] = await script(t, "exec sh -c 'cli; cli'\n! stdout again\n").run();
    assert.match(nested.warnings.join(), ONLY_WARM);
  });

  test('an update stores what new processes print', async (t) => {
    const stale = script(t, 'cli\ncli\ncmp stdout want\n-- want --\nold\n');
    const [updated] = await stale.run({ updateScripts: true });
    assert.deepEqual([updated.updated, updated.warnings], [true, []]);
    assert.match(stale.read(), /-- want --\nnew\n$/);

    const before = stale.read();
    const [again] = await stale.run({ updateScripts: true });
    assert.deepEqual([again.status, again.updated, stale.read()], ['pass', false, before]);
    assert.match(again.warnings.join(), ONLY_WARM);
  });

  for (const dialect of [undefined, 'tryscript', 'mdspec', 'slightish']) {
    test(`the same in a page, ${dialect ?? 'plain'}`, {
      skip: process.platform !== 'linux',
    }, async (t) => {
      const text = (last) =>
        dialect === 'slightish'
          ? `$ cli\n| new\n$ cli\n| ${last}\n`
          : fence('$ cli', 'new') + fence('$ cli', last);
      const page = project(t, { 'a.md': text('old') });
      await page.run({ dialect, updateScripts: true });
      assert.equal(page.read(), text('new'));
      const results = await page.run({ dialect });
      assert.deepEqual(
        results.flatMap(({ failures }) => failures),
        [],
      );
      assert.match(results.at(-1).warnings.join(), ONLY_WARM);
    });
  }

  describe('where each fence is a test', { skip: process.platform !== 'linux' }, () => {
    const run = (t, text) =>
      project(t, { 'a.md': `---\nsandbox: true\n---\n${text}` }).run({ dialect: 'tryscript' });
    const statuses = (results) => results.map(({ status }) => status);

    test('a fence does not pass by what its warm run left behind', async (t) => {
      const count = '$ cli >/dev/null; echo x >>list; grep -c x list';
      const results = await run(t, fence(count, '1') + fence(count, '3') + fence(count, '3'));
      assert.deepEqual(statuses(results), ['pass', 'fail', 'pass']);
    });

    test("a fence that fails by an earlier one's warm call runs again", async (t) => {
      const results = await run(t, fence('$ cli >out; cli >out') + fence('$ cat out', 'new'));
      assert.deepEqual(statuses(results), ['pass', 'pass']);
      assert.match(results[1].warnings.join(), ONLY_WARM);
    });

    test('an earlier fence that passed only warm then fails', async (t) => {
      const results = await run(t, fence('$ cli; cli', 'new', 'again') + fence('$ cli', 'new'));
      assert.deepEqual(statuses(results), ['fail', 'pass']);
      assert.match(results[0].failures[0].message, /^passed with warm calls, but not cold: /);
    });

    test('an update runs each fence once, since a page may work in its own folder', async (t) => {
      const text = (count) =>
        fence('$ cli >/dev/null; echo x >>list') + fence('$ grep -c x list', count);
      const page = project(t, { 'a.md': text('0') });
      await page.run({ dialect: 'tryscript', updateScripts: true });
      assert.equal(page.read(), text('1'));
    });

    test('what a first run left outside $WORK fails no other fence, and is named', async (t) => {
      const page = project(t, {
        'a.md': fence('$ mkdir out && cli', 'new') + fence('$ ls made; touch made', 'made'),
      });
      const results = await page.run({ dialect: 'tryscript' });
      assert.deepEqual(statuses(results), ['pass', 'pass']);
      assert.match(results[1].warnings.join(), /works outside \$WORK.*check it with -cold/);
    });

    test("the page's clean-up runs again too", async (t) => {
      const page = project(t, { 'a.md': fence('$ afterAll() { cli exit; }', '$ cli', 'new') });
      const results = await page.run({ dialect: 'mdspec' });
      assert.deepEqual(statuses(results), ['pass']);
      assert.match(results[0].warnings.join(), ONLY_WARM);
    });
  });

  test('nothing of the warm run is kept: its directory, or a late failure', async (t) => {
    const workdirRoot = tempDir(t);
    const seen = [];
    const cmds = { note: (ts) => void seen.push(ts), blame: () => seen[0].fatal('late') };
    const { run } = script(t, 'note\ncli\ncli\nstdout new\nblame\n');
    const [result] = await run({ workdirRoot, cmds });
    assert.equal(result.status, 'pass');
    assert.deepEqual(fs.readdirSync(workdirRoot), ['script-a']);
  });

  test('an abort between the two runs fails the script, and stores nothing', async (t) => {
    const text = 'cli\ncmp stdout want\n-- want --\nold\n';
    const { run, read } = script(t, text);
    const controller = new AbortController();
    const setup = (env) => env.defer(() => controller.abort('enough'));
    const [result] = await run({ updateScripts: true, signal: controller.signal, setup });
    assert.deepEqual(
      [result.failures, read()],
      [[{ line: 0, message: 'test aborted: enough' }], text],
    );
  });

  test('an abort during the warm run keeps its log and directory, and stores nothing', async (t) => {
    const text = 'cli\ncmp stdout want\nabort\n-- want --\nold\n';
    const { run, read } = script(t, text);
    const controller = new AbortController();
    const cmds = { abort: () => controller.abort('enough') };
    const [result] = await run({
      updateScripts: true,
      signal: controller.signal,
      cmds,
      workdirRoot: tempDir(t),
    });
    assert.deepEqual(result.failures[0], { line: 3, message: 'test aborted: enough' });
    assert.match(result.failures[1].message, /^cannot update script: it made warm calls/);
    assert.deepEqual([read(), fs.existsSync(result.workDir)], [text, true]);
  });

  test('at the deadline, a hint says what is known', async (t) => {
    let runs = 0;
    const cmds = { 'hang-later': () => runs++ > 0 && new Promise(() => {}) };
    const soon = () => ({ deadline: Date.now() + 6000, cmds });
    const [[first], [second]] = await Promise.all([
      script(t, 'cli\ncli hang\n').run(soon()),
      script(t, 'hang-later\ncli\nstdout never\n').run(soon()),
    ]);
    assert.equal(first.failures[0].line, 2);
    assert.match(first.hints.join(), /ran warm here.*-cold/);
    assert.equal(second.failures[0].line, 1);
    assert.match(second.hints.join(), /the first made warm calls, and ended at line 3: no match/);
  });

  test('live output, -debug and the summary report no failure', (t) => {
    const { dir } = script(t, 'cli\ncli\nstdout new\n');
    const args = ['-warm', '-v', '-p', '1', '-debug', 'a.txtar'];
    const { status, stdout, stderr } = cli(dir, args, { input: '' });
    assert.equal(status, 0);
    assert.doesNotMatch(stdout + stderr, /FAIL|Opening/);
    assert.match(stdout, /the script runs again with no warm calls/);
    assert.match(stdout, /^warm: 2 calls in 1 worker; 1 script ran again cold$/m);
  });
});
