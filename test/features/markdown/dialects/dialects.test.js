const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { runScripts } = require('testscript');
const { cleanEnv, cli, isAlive, tempDir } = require('../../../helpers');
const {
  assertFails,
  assertPasses,
  fence,
  frontMatter,
  savePage,
  transcript,
  update,
} = require('../pages');

const verdicts = (results) => results.map(({ name, status }) => `${name} ${status}`);
const section = (title, ...lines) => `# ${title}\n\n${transcript(...lines)}\n`;
const SANDBOX = frontMatter('sandbox: true');
const tryPage = (t, text, options) => savePage(t, text, { dialect: 'tryscript', ...options });
const specPage = (t, text) => savePage(t, text, { dialect: 'mdspec' });

// With a folder on PATH that it may not search, sh has other words for a missing program.
const PATH = process.env.PATH.split(path.delimiter)
  .filter((dir) => fs.existsSync(`${dir}/.`))
  .join(path.delimiter);

for (const [dialect, page, count] of [
  ['tryscript', 'corners.tryscript.md', 43],
  ['mdspec', 'corners.spec.md', 37],
]) {
  test(`${dialect} gives each fence the verdict in its heading`, () => {
    const args = ['-dialect', dialect, '-reporter', 'tap', page];
    const { stdout } = cli(__dirname, args, { env: { INHERITED: 'yes', PATH } });
    const lines = stdout.match(/^(?:not )?ok .*/gm);
    assert.equal(lines.length, count);
    assert.deepEqual(
      lines.filter((line) => line.startsWith('not') !== line.includes('/fails')),
      [],
    );
  });
}

describe('a page of which each fence is a test', () => {
  test('names them by their headings, and honours skip and only', async (t) => {
    const text = [
      transcript('$ false'),
      section('Test: one <!-- only -->', '$ true') + transcript('$ true'),
      section('two', '$ false'),
      section('three <!-- skip -->', '$ false'),
    ];
    assert.deepEqual(verdicts(await tryPage(t, text.join('\n')).run()), [
      'page/line 1 skip',
      'page/one pass',
      'page/one (2) pass',
      'page/two skip',
      'page/three skip',
    ]);
  });

  const logged = (name) =>
    frontMatter('before: echo before >> log', 'after: echo after >> log') +
    ['a', 'b', 'c'].map((title) => section(title, `$ echo ${name}${title} >> log`)).join('');

  test('runs its hooks once around the chosen tests, and one page at a time', (t) => {
    const dir = tempDir(t, { 'x.tryscript.md': logged('x'), 'y.tryscript.md': logged('y') });
    assert.equal(cli(dir, ['-dialect', 'tryscript', '-run', '/[ab]$', '.']).status, 0);
    assert.equal(
      fs.readFileSync(path.join(dir, 'log'), 'utf8').replaceAll('\n', ' '),
      'before xa xb after before ya yb after ',
    );
  });

  test("ends after a runner's filter has left its last test out", (t) => {
    const library = JSON.stringify(require.resolve('testscript'));
    const code = `require(${library}).run({ files: 'x.md', dialect: 'tryscript', programs: {} })`;
    const dir = tempDir(t, { 'x.md': logged('x'), 'a.test.js': code });
    const { status, stdout } = spawnSync(
      process.execPath,
      ['--test', '--test-name-pattern', 'x/b', 'a.test.js'],
      { cwd: dir, env: cleanEnv(), encoding: 'utf8' },
    );
    assert.equal(status, 0, stdout);
    assert.equal(fs.readFileSync(path.join(dir, 'log'), 'utf8'), 'before\nxb\nafter\n');
  });

  test('keeps its order under concurrency, with one setup and one clean-up', async (t) => {
    const counts = [1, 2, 3].map((n) => section(`${n}`, '$ echo >> f; grep -c "" f', `${n}`));
    const calls = [];
    const setup = (env) => {
      calls.push('setup');
      env.defer(() => assert.fail('in the clean-up'));
    };
    const results = await tryPage(t, SANDBOX + counts.join('')).run({ concurrency: 4, setup });
    assertPasses(results.slice(0, 2));
    assertFails(results[2], 0, /in the clean-up/);
    assert.deepEqual(calls, ['setup']);
  });

  test('fails or skips every test if it cannot be set up', async (t) => {
    const two = section('a', '$ true') + section('b', '$ true');
    for (const result of await tryPage(t, frontMatter('cwd: none') + two).run()) {
      assertFails(result, 2, /"cwd" names none, which is no folder/);
    }
    const skipped = await tryPage(t, two).run({ setup: (env) => env.skip('not today') });
    assert.deepEqual(verdicts(skipped), ['page/a skip', 'page/b skip']);
  });

  test('goes on after a timeout, and leaves no process behind', async (t) => {
    const matter = frontMatter('timeout: 3000', 'before: sleep 99 >/dev/null 2>&1 & echo $! > pid');
    const page = tryPage(
      t,
      matter + section('a', '$ echo so far; sleep 99') + section('b', '$ kill -0 $(cat pid)'),
    );
    const [first, second] = await page.run();
    assertFails(first, 8, /timed out after 3s/);
    assert.match(first.log, /\[stdout\]\nso far/);
    assertPasses(second);
    assert.equal(isAlive(Number(fs.readFileSync(path.join(page.dir, 'pid'), 'utf8'))), false);
  });

  test("shows none of the user's variables, and hides secrets", async (t) => {
    const params = { verbose: true, env: { TOKEN: 'hunter22' }, redact: ['TOKEN'] };
    const [{ log }] = await tryPage(t, transcript('$ echo $TOKEN', '[..]')).run(params);
    assert.doesNotMatch(log, /PATH=|hunter22/);
  });
});

describe('tryscript', () => {
  test("runs in the user's folders, and never removes or fills them", async (t) => {
    for (const [settings, place] of [
      [[], ''],
      [['sandbox: false', 'fixtures: [none]'], ''],
      [['cwd: sub'], 'sub'],
    ]) {
      const text = frontMatter('title: a', ...settings) + transcript('$ touch made; pwd', '[CWD]');
      const page = tryPage(t, text, { files: { 'sub/kept': '' } });
      assertPasses(await page.run());
      assert.ok(fs.existsSync(path.join(page.dir, place, 'made')));
      assert.ok(fs.existsSync(path.join(page.dir, 'sub', 'kept')));
    }
  });

  const CONFIG = `import { defineConfig } from 'tryscript';
    export default defineConfig({
      sandbox: true, fixtures: ['a'], path: ['bin'], env: { A: 'config', B: 'config' },
      patterns: { N: /\\d+/ },
    });`;
  for (const name of ['tryscript.config.ts', 'tryscript.config.js', 'tryscript.config.mjs']) {
    test(`merges ${name} with the front matter, with no tryscript installed`, (t) => {
      const text =
        frontMatter('fixtures: [b]', 'env: { B: page }') +
        transcript('$ ls; echo $A $B $$ ${PATH%%:*}', 'a', 'b', 'config page [N] [ROOT]/bin');
      const files = { [name]: CONFIG, 'package.json': '{"type":"module"}', a: '', b: '' };
      const dir = tempDir(t, { ...files, 'a.tryscript.md': text });
      const { status, stdout } = cli(dir, ['-dialect', 'tryscript', 'a.tryscript.md']);
      assert.equal(status, 0, stdout);
    });
  }

  test('names a config file that cannot be used', (t) => {
    for (const [config, says] of [
      ['throw new Error("broken")', /cannot load tryscript.config.mjs: Error: broken/],
      ['export default { patterns: { A: "(" } }', /config.mjs: "patterns" has a A that is no/],
    ]) {
      const dir = tempDir(t, { 'tryscript.config.mjs': config, 'a.md': transcript('$ true') });
      assert.match(cli(dir, ['-dialect', 'tryscript', 'a.md']).stdout, says);
    }
  });

  test('a pattern that backtracks for ever fails the test', async (t) => {
    const text =
      frontMatter("patterns: { A: '(a+)+b' }") + transcript(`$ echo ${'a'.repeat(99)}`, '[A]');
    assertFails((await tryPage(t, text).run())[0], 5, /cannot match the output/);
  });

  test('an update writes what tryscript reads, in each fence', async (t) => {
    const print = "$ printf '/a/\\n[7]\\n$ b\\n'; exit 2";
    const apart = "$ printf 'a\\n\\nb\\n' >&2";
    const ahead = frontMatter("patterns: { A: '(?!x)\\w+' }");
    const page = tryPage(
      t,
      ahead + transcript(print, '? 0') + transcript(apart, '! old') + transcript('$ echo x', '[A]'),
    );
    assert.equal(
      await update(page, /:14: the update stored the output without the old wildcards/),
      ahead +
        transcript(print, '/a/', '[7]', '[..] b', '? 2') +
        transcript(apart, '! a', '! ', '! b') +
        transcript('$ echo x', 'x'),
    );
  });

  test('an update keeps what follows a forgotten closing marker', async (t) => {
    const text = '```console\n$ true\n\nProse\n\n```\ntext\n```\n';
    const page = tryPage(t, text);
    assertFails((await page.run({ updateScripts: true }))[0], 0, /may lack its closing/);
    assert.equal(page.read(), text);
  });

  test('wildcards are filled in', async (t) => {
    const page = tryPage(t, transcript('$ echo 4 files; seq 2', '[??] files', '???'));
    assertPasses(await page.run({ expand: true }));
    assert.equal(page.read(), transcript('$ echo 4 files; seq 2', '4 files', '1', '2'));
  });

  test("so is one that stands for a shell's own error", async (t) => {
    const page = tryPage(t, transcript('$ (eval fi) 2>&1 | head -1', '[??]'));
    assertPasses(await page.run({ expand: true }));
    assert.match(page.read(), /syntax error/i);
  });
});

describe('mdspec', () => {
  test('an update gives each command its lines, and leaves a fence that passes', async (t) => {
    const passing = transcript('$ echo a', '$ echo b', 'a', 'b');
    const [first, second] = ['$ echo a; echo e >&2; false', "$ echo '[..]'; exit 3"];
    const page = specPage(t, passing + transcript(first, second, 'old'));
    assert.equal(
      await update(page),
      passing + transcript(first, 'a', '! e', second, '[..]', '[3]'),
    );
  });

  test('front matter gives every fence its options', async (t) => {
    const text = frontMatter('mdspec:', '  timeout: 200', '  plugin: bash');
    assertPasses(await specPage(t, text + transcript('$ sleep 9', '! ...200ms', '[124]')).run());
  });

  test('a plugin is refused, for -warm', async (t) => {
    const text = frontMatter('mdspec:', '  plugin: ./a.ts') + transcript('$ true');
    assertFails((await specPage(t, text).run())[0], 2, /plugin \.\/a\.ts.*-warm/);
  });

  test('hooks may come from a file, and afterAll runs last', async (t) => {
    const out = path.join(tempDir(t), 'out');
    const text =
      fence(
        'bash file=hooks.sh',
        `afterEach() { echo each >> ${out}; }`,
        `afterAll() { echo all >> ${out}; }`,
      ) +
      transcript('$ . ./hooks.sh') +
      transcript('$ true');
    assertPasses(await specPage(t, text).run());
    assert.equal(fs.readFileSync(out, 'utf8'), 'each\neach\nall\n');
  });
});

test('a named page with nothing to run fails', async (t) => {
  const { file } = tryPage(t, fence('sh', '$ true'));
  const [result] = await runScripts({ files: file, dialect: 'tryscript', programs: {} });
  assertFails(result, 0, /no fence that tryscript would run/);
});
