const assert = require('node:assert/strict');
const { test } = require('node:test');
const { tempDir } = require('../../helpers');
const { configFor, runCounted } = require('./compare');

const fence = (name, output) => `# ${name}\n\n\`\`\`console\n$ hello\n${output}\n\`\`\`\n\n`;
const skip = process.platform !== 'linux';

for (const dialect of ['tryscript', 'mdspec']) {
  test(`warm calls count for the ${dialect} fence that made them`, { skip }, async (t) => {
    const dir = tempDir(t, {
      'hello.cjs': "console.log('hello');",
      'testscript.config.cjs': configFor({ hello: './hello.cjs' }),
      'page.md': fence('right', 'hello') + fence('wrong', 'bye'),
    });
    const { summary, output } = await runCounted(dir, ['-warm', '-dialect', dialect, 'page.md']);
    assert.match(summary ?? output, /^warm: 2 calls in /);
    assert.match(output, /^FAIL .*wrong[\s\S]*1 script ran again cold/m);
  });
}
