// Which tests a page has, and what they are given.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const testscript = require('testscript');
const { ROOT, cleanEnv, cli, tempDir } = require('../../helpers');
const { assertFails, assertPasses, fence, frontMatter, savePage, transcript } = require('./pages');

testscript.run({
  files: path.join(ROOT, 'testdata/markdown/*.md'),
  name: 'pages',
  programs: {},
  strict: true,
});

const PASSING = transcript('$ true');
const SCRIPT = fence('txtar', 'exists .');
const verdicts = (results) => results.map(({ name, status }) => `${name} ${status}`);

describe('finding tests', () => {
  test('scripts are named after their heading', async (t) => {
    const page = [
      SCRIPT,
      '# Über `cmp` (2)\n',
      SCRIPT,
      PASSING,
      fence('testscript', 'exists no'),
      'Last\n---\n',
      SCRIPT,
    ];
    assert.deepEqual(
      verdicts(await savePage(t, page.join('\n'), { name: 'Guide.MARKDOWN' }).run()),
      [
        'Guide pass',
        'Guide/script pass',
        'Guide/über-cmp-2 pass',
        'Guide/über-cmp-2-2 fail',
        'Guide/last pass',
      ],
    );
  });

  test('a page in a scripts folder is no test', async (t) => {
    const dir = tempDir(t, { 'a.txtar': 'exists .\n', 'README.md': transcript('$ false') });
    for (const params of [{ dir }, { files: dir }]) {
      assert.deepEqual(verdicts(await testscript.runScripts(params)), ['a pass']);
    }
  });

  test('a page with nothing to run fails only if it is named or alone', async (t) => {
    const prose = frontMatter('cwd: [') + fence('console skip', '$ true');
    const { dir, file, run } = savePage(t, prose, { files: { 'other.md': PASSING } });
    const glob = path.join(dir, '*.md');
    assertFails((await run())[0], 0, /^nothing to run/);
    assert.deepEqual(verdicts(await run({ files: glob })), ['other pass']);
    assert.deepEqual(verdicts(await run({ files: [glob, file] })), ['other pass', 'page fail']);
    await assert.rejects(run({ files: path.join(dir, 'p*.md') }), /nothing to run in .*page\.md$/);
  });

  test('a bad page or fence stops no other', async (t) => {
    const dir = tempDir(t, {
      'a.md': Buffer.of(0xff, 0xfe, 0, 0),
      'b.md': transcript('no command') + SCRIPT,
      'c.md': PASSING,
    });
    const results = await testscript.runScripts({
      files: [path.join(dir, '*.md'), path.join(dir, 'd.md')],
    });
    assert.deepEqual(verdicts(results), ['a fail', 'b fail', 'b/script pass', 'c pass', 'd fail']);
    assertFails(results[0], 0, /UTF-32/);
    assertFails(results[4], 0, /no such file/);
  });

  test('the command line reruns one script of a page', (t) => {
    const dir = tempDir(t, { 'page.md': `${PASSING}# Bad\n${fence('txtar', 'exists no')}` });
    const { status, stdout, stderr } = cli(dir, ['page.md']);
    assert.equal(status, 1);
    assert.match(stdout + stderr, /page\.md:6: /);
    assert.equal(cli(dir, ['-run', '^page$', 'page.md']).status, 0);
    assert.equal(cli(dir, ['-run', '^page/bad$', 'page.md']).status, 1);
  });

  test('the parsers are loaded only for a page', (t) => {
    const dir = tempDir(t, {
      'a.txtar': 'exists .\n',
      'b.md': PASSING,
      'c.md': frontMatter('a: b') + PASSING,
    });
    const program = `require('testscript').runScripts({ files: process.argv[1] }).then(() => console.log(
      ['commonmark', 'yaml'].filter((name) => require.cache[require.resolve(name)]).join()))`;
    const loaded = (file) =>
      spawnSync(process.execPath, ['-e', program, path.join(dir, file)], {
        cwd: ROOT,
        env: cleanEnv(),
        encoding: 'utf8',
      }).stdout;
    assert.deepEqual(['a.txtar', 'b.md', 'c.md'].map(loaded), [
      '\n',
      'commonmark\n',
      'commonmark,yaml\n',
    ]);
  });
});

test('programs, env, fixtures and setup reach the commands', async (t) => {
  const files = { 'tool.js': 'console.log(process.argv[2])', 'shared/a': 'a\n', 'own/b': 'b\n' };
  const commands = transcript(
    '$ tool "$A $B $C"; pwd; cat ../a ../b',
    'param page hook',
    '[CWD]/sub',
    'a',
    'b',
  );
  const page = savePage(t, frontMatter('sandbox: own', 'env: { B: page, C: page }') + commands, {
    files,
  });
  const results = await page.run({
    programs: { tool: path.join(page.dir, 'tool.js') },
    fixtures: path.join(page.dir, 'shared'),
    env: { A: 'param', B: 'param' },
    setup(env) {
      env.setenv('C', 'hook');
      env.cd = path.join(env.workDir, 'sub');
      fs.mkdirSync(env.cd);
    },
  });
  assertPasses(results);
});
