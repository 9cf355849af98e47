// That a change sets off no run is shown by the next run, which would otherwise differ.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { cli, eventually, isAlive, readOr, tempDir } = require('../../helpers');
const { startWatch } = require('./watcher');

const BOTH = ['PASS a', 'PASS b'];

async function settled(...args) {
  const watch = startWatch(...args);
  assert.deepEqual(await watch.verdicts(), BOTH, watch.output.stderr);
  return watch;
}

async function expectAfter(watch, file, text, verdicts) {
  watch.save(file, text);
  assert.deepEqual(await watch.verdicts(), verdicts, `after ${file}\n${watch.output.stderr}`);
}

describe('-watch', { concurrency: 3 }, () => {
  test('an edited or new script runs alone, and what is no input runs nothing', async (t) => {
    const watch = await settled(t);
    await expectAfter(watch, 'testdata/a.txtar', 'exists nothing\n', ['FAIL a']);
    for (const file of ['README.md', 'out.log', 'testdata/.a.txtar.swp', 'node_modules/x/x.js']) {
      watch.save(file, 'x');
    }
    await expectAfter(watch, 'testdata/deep/er/c.txtar', 'exists .\n', ['PASS c']);
    assert.match(watch.output.stderr, /Changed: testdata.deep.er.c.txtar\n\n.*Still failing: a\./);
    fs.rmSync(path.join(watch.dir, 'testdata/a.txtar'));
    fs.appendFileSync(path.join(watch.dir, 'testdata/b.txtar'), '-- other --\n');
    assert.deepEqual(await watch.verdicts(), ['PASS b']);
    assert.match(watch.output.stderr, /Watching for changes\.\n$/);
  });

  for (const flags of [[], ['-warm']]) {
    test(`a module runs all, the failed first ${flags}`, async (t) => {
      const watch = await settled(t, {}, flags);
      await expectAfter(watch, 'lib/word.js', "module.exports = 'two';", ['PASS a', 'FAIL b']);
      await expectAfter(watch, 'lib/word.js', "module.exports = 'one';", ['PASS b', 'PASS a']);
    });
  }

  test('the config, what it imports, and the fixtures run all', async (t) => {
    const config = "export { default } from './params.mjs';";
    const files = {
      'testscript.config.mjs': config,
      'params.mjs': "export default { fixtures: 'seed' };",
      'seed/.hidden/data': '',
    };
    const watch = await settled(t, files, [], { cwd: 'lib' });
    await expectAfter(watch, 'seed/.hidden/data', 'new', BOTH);
    await expectAfter(watch, 'params.mjs', "export default { files: 'testdata/b*' };", ['PASS b']);
    await expectAfter(watch, 'testscript.config.mjs', 'export default {', []);
    assert.match(watch.output.stderr, /cannot load \.\..testscript\.config\.mjs/);
    await expectAfter(watch, 'testscript.config.mjs', 'export default {};', BOTH);
  });

  test("a page's own fixtures run all", async (t) => {
    const page = '---\nfixtures: [seed]\n---\n```console\n$ cat seed\nold\n```\n';
    const watch = startWatch(t, { 'p.md': page, seed: 'old\n' }, ['*.md']);
    assert.deepEqual(await watch.verdicts(), ['PASS p']);
    await expectAfter(watch, 'seed', 'new\n', ['FAIL p']);
  });

  test('fences that build on each other keep their order after a failure', async (t) => {
    const fence = (lines) => `\`\`\`console\n${lines}\n\`\`\`\n`;
    const page = `# first\n${fence('$ cli >said')}# second\n${fence('$ cat said\ntwo')}`;
    const watch = startWatch(t, { 'p.tryscript.md': `---\nsandbox: true\n---\n${page}` }, [
      '-dialect=tryscript',
    ]);
    const statuses = async () => (await watch.verdicts()).map((line) => line.slice(0, 4));
    assert.deepEqual(await statuses(), ['PASS', 'FAIL']);
    watch.save('lib/word.js', "module.exports = 'two';");
    assert.deepEqual(await statuses(), ['PASS', 'PASS']);
  });

  test('modules are followed into linked packages and out of the package', async (t) => {
    const files = {
      'app/package.json': '{ "bin": { "cli": "cli.js" }, "dependencies": { "linked": "*" } }',
      'app/cli.js': "require('linked'); console.log(require('../lib/word'));",
      'linked/package.json': '{}',
      'linked/index.js': '',
    };
    const prepare = (dir) => {
      fs.mkdirSync(path.join(dir, 'node_modules'));
      fs.symlinkSync(path.join(dir, 'linked'), path.join(dir, 'node_modules/linked'), 'junction');
      fs.renameSync(path.join(dir, 'testdata'), path.join(dir, 'app/testdata'));
    };
    const watch = await settled(t, files, [], { cwd: 'app', prepare });
    await expectAfter(watch, 'linked/index.js', '// changed', BOTH);
    await expectAfter(watch, 'lib/word.js', "module.exports = 'two';", ['PASS a', 'FAIL b']);
  });

  test('it waits for a program that is not built, and follows a folder that is made anew', async (t) => {
    const config = "module.exports = { programs: { cli: 'out/bin/cli.js' } };";
    const watch = startWatch(t, { 'testscript.config.js': config });
    assert.deepEqual(await watch.verdicts(), []);
    await expectAfter(watch, 'out/bin/cli.js', "console.log('one');", BOTH);
    fs.rmSync(path.join(watch.dir, 'out'), { recursive: true });
    assert.deepEqual(await watch.verdicts(), []);
    await expectAfter(watch, 'out/bin/cli.js', "console.log('one');", BOTH);
    await expectAfter(watch, 'out/bin/cli.js', "console.log('two');", ['PASS a', 'FAIL b']);
  });

  test('it waits for a first script', async (t) => {
    const watch = startWatch(t, {}, ['later']);
    assert.deepEqual(await watch.verdicts(), []);
    await expectAfter(watch, 'later/c.txtar', 'exists .\n', ['PASS c']);
  });

  test('-u does not set it off, even where the output is never the same', async (t) => {
    const watch = await settled(t, { 'lib/word.js': 'module.exports = Math.random();' }, ['-u']);
    await expectAfter(watch, 'testdata/a.txtar', 'exists .\n', ['PASS a']);
    await expectAfter(watch, 'testdata/b.txtar', 'cli\ncmp stdout w\n-- w --\n', ['PASS b']);
    await expectAfter(watch, 'testdata/a.txtar', 'exists .\n', ['PASS a']);
  });

  test('a change during a run is run after it', async (t) => {
    const gate = path.join(tempDir(t), 'gate');
    const files = {
      'testscript.config.js': `const fs = require('fs'), gate = ${JSON.stringify(gate)};
        module.exports = { async setup(env) {
          while (env.name === 'b' && !fs.existsSync(gate)) await new Promise((r) => setTimeout(r, 20));
        } };`,
    };
    const watch = startWatch(t, files);
    await eventually(() => watch.output.stdout.includes('PASS a'));
    watch.save('testdata/a.txtar', 'exists nothing\n');
    fs.writeFileSync(gate, '');
    assert.deepEqual(await watch.verdicts(), [...BOTH, 'FAIL a']);
  });

  for (const [content, rounds] of [
    ["'{}'", 2],
    ['String(Math.random())', 3],
  ]) {
    test(`a config that writes ${content} to a watched file comes to rest`, async (t) => {
      const config = `require('fs').writeFileSync('built.json', ${content}); module.exports = {};`;
      const watch = startWatch(t, { 'testscript.config.js': config }, ['testdata/a.txtar']);
      assert.equal((await watch.verdicts()).length, rounds);
      assert.equal(/built.json changes in every run/.test(watch.output.stderr), rounds === 3);
    });
  }

  for (const signal of process.platform === 'win32' ? [] : ['SIGTERM', 'SIGKILL']) {
    test(`${signal} ends the running script and its processes`, async (t) => {
      const pidFile = path.join(tempDir(t), 'pid');
      const script = `exec sh -c 'echo $$ >${pidFile}; exec sleep 600'\n`;
      const watch = startWatch(t, { 'testdata/a.txtar': script });
      const pid = await eventually(() => Number(readOr(pidFile)));
      watch.child.kill(signal);
      assert.equal((await watch.ended).signal, signal);
      await eventually(() => !isAlive(pid));
    });
  }

  test('what it cannot do is refused', (t) => {
    for (const other of ['-', '-list', '-shard=1/2', '-p=0']) {
      const { status, stderr } = cli(tempDir(t), ['-watch', other]);
      assert.equal(status, 2, other);
      assert.match(stderr, /-watch cannot watch|do not go together|invalid value/);
    }
  });
});
