// What the tests of Markdown pages have in common.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { runScripts } = require('testscript');
const { tempDir } = require('../../helpers');

const fence = (info, ...lines) => [`\`\`\`${info}`, ...lines, '```', ''].join('\n');
const transcript = (...lines) => fence('console', ...lines);
const frontMatter = (...lines) => ['---', ...lines, '---', ''].join('\n');

/** Saves a page with `files` beside it. `run` resolves to the results of its tests. */
function savePage(t, content, { name = 'page.md', files = {}, ...common } = {}) {
  const dir = tempDir(t, { [name]: content, ...files });
  const file = path.join(dir, name);
  return {
    dir,
    file,
    read: (encoding = 'utf8') => fs.readFileSync(file, encoding),
    run: (params) => runScripts({ files: [file], programs: {}, ...common, ...params }),
  };
}

/** The result of a page's first test. */
const runPage = async (t, content, options) => (await savePage(t, content, options).run())[0];

function assertPasses(results) {
  for (const { status, log, warnings } of [results].flat()) {
    assert.equal(status, 'pass', log);
    assert.deepEqual(warnings, []);
  }
}

/** The result has exactly one failure. */
function assertFails({ failures, log }, line, message) {
  assert.equal(failures.length, 1, log);
  assert.match(failures[0].message, message);
  assert.equal(failures[0].line, line);
}

/**
 * Updates a page, and checks that it then passes and that a second update changes nothing.
 * The update's warnings, one a line, must match `warned`.
 */
async function update(page, warned = /^$/) {
  const results = await page.run({ updateScripts: true });
  assert.match(results.flatMap(({ warnings }) => warnings).join('\n'), warned);
  assertPasses(results.map((result) => ({ ...result, warnings: [] })));
  const updated = page.read('latin1');
  assertPasses(await page.run());
  for (const result of await page.run({ updateScripts: true })) assert.equal(result.updated, false);
  assert.equal(page.read('latin1'), updated);
  return page.read();
}

module.exports = {
  fence,
  transcript,
  frontMatter,
  savePage,
  runPage,
  update,
  assertPasses,
  assertFails,
};
