// The snippets of docs/runners.md, as they stand there.
const assert = require('node:assert/strict');
const { it } = require('node:test');
const { fences, snippet } = require('../manual');
const { Project } = require('../project');

const PAGE = 'runners.md';
const GREET = 'mycli greet\ncmp stdout want\n-- want --\ngoodbye\n';

function testManual(runner) {
  it("runs the manual's first example, and fails as the manual shows", async () => {
    const asModule = { ...runner, testFile: 'cli.test.mjs', prelude: '', ...runner.asModule };
    const files = { 'bin/cli.js': "console.log('hello');", 'testdata/greet.txtar': GREET };
    const project = new Project(asModule, files);
    const output = await project.expect({ failed: 1 }, snippet(PAGE, '// cli.test.js'));
    const shown = snippet(PAGE, 'stdout and want differ', 'text')
      .replace('jest -u', runner.howToUpdate)
      .split('\n');
    for (const line of shown.filter((text) => !text.includes('at script'))) {
      assert.ok(output.includes(line), `${line} is not in:\n${output}`);
    }
  });

  it("runs the manual's example of two builds, each after its beforeAll", async () => {
    const project = new Project(runner, { 'testdata/a.txtar': 'mycli\n' });
    await project.expect(
      { passed: 2 },
      `const testscript = { run };
      async function compile(build) {
        await fs.promises.mkdir('out/' + build, { recursive: true });
        const text = '#!/bin/sh\\necho ' + build + ' >>"' + process.cwd() + '/ran"\\n';
        await fs.promises.writeFile('out/' + build + '/mycli', text, { mode: 0o755 });
      }
      ${snippet(PAGE, 'compile(build)')}`,
    );
    assert.equal(project.read('ran'), 'debug\nrelease\n');
    assert.equal(fences(PAGE, 'js').length, 2, 'a new snippet needs a test');
  });
}

module.exports = { testManual };
