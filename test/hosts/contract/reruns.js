// An edit to a script or to the program runs the tests again, with the manual's settings.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { it } = require('node:test');
const { eventually } = require('../../helpers');
const { Project } = require('../project');

const script = (name) => `tool\nsaw ${name}\n`;
const FILES = {
  'package.json': '{ "bin": { "tool": "bin/tool.js" } }',
  'bin/tool.js': "console.log(require('../src/word.js'));",
  'src/word.js': "module.exports = 'old';",
  'testdata/a.txtar': script('first'),
};
// Outside the project, where writing is no edit.
const CODE = `run({ cmds: { saw(ts, neg, [name]) {
  fs.appendFileSync(process.env.TMPDIR + '/seen', name + ' ' + ts.readFile('stdout'));
} } });`;

function commitAll(project) {
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
  for (const args of [
    ['init'],
    ['add', '.'],
    [...author, 'commit', '--no-gpg-sign', '-m', 'All'],
  ]) {
    execFileSync('git', args, { cwd: project.dir, stdio: 'pipe' });
  }
}

function saveByRename(project, name, text) {
  fs.writeFileSync(`${project.tmp}/draft`, text);
  fs.renameSync(`${project.tmp}/draft`, project.path(name));
}

/** `runner.command` watches, and `runner.files` has its settings. */
function testWatching(runner, { seesNewScripts = true, title = 'in watch mode' } = {}) {
  it(`runs again ${title} after an edit to a script or the program`, async (t) => {
    const project = new Project(runner, FILES);
    project.writeTest(CODE);
    commitAll(project);
    project.write({ 'testdata/a.txtar': script('start') });
    const { pid, ended, output } = project.start(CODE, { namesFile: false, keepsInput: true });
    t.after(() => process.kill(-pid, 'SIGKILL') && ended);
    const seen = () => fs.readFileSync(`${project.tmp}/seen`, { encoding: 'utf8', flag: 'a+' });
    // No runner says when it is watching, so an edit that it may have missed is made again.
    const after = async (edit, line) => {
      for (let polls = 0; !seen().includes(`${line}\n`); polls++) {
        assert.ok(polls < 3000, `no run printed "${line}":\n${seen()}\n${output()}`);
        if (polls % 500 === 25) edit();
        await new Promise((resolve) => setTimeout(resolve, 20));
      }
    };
    await eventually(() => seen().includes('start old\n'), 'the first run');
    await after(() => project.write({ 'testdata/a.txtar': script('edited') }), 'edited old');
    await after(() => project.write({ 'src/word.js': "module.exports = 'new';" }), 'edited new');
    for (const name of ['renamed', 'twice']) {
      await after(() => saveByRename(project, 'testdata/a.txtar', script(name)), `${name} new`);
    }
    if (!seesNewScripts) return;
    await after(() => project.write({ 'testdata/b.txtar': script('added') }), 'added new');
  });
}

/** `runner.command` runs the tests that uncommitted changes affect. */
function testChanged(runner) {
  it('finds a changed script, a new one and a changed program', async () => {
    const project = new Project(runner, { ...FILES, 'testdata/a.txtar': 'tool\nstdout old\n' });
    project.writeTest('run();');
    commitAll(project);
    const options = { namesFile: false };
    await project.expect({}, 'run();', options);
    const breakages = {
      'testdata/a.txtar': [{ failed: 1 }, 'tool\nstdout other\n'],
      'src/word.js': [{ failed: 1 }, "module.exports = 'new';"],
      'testdata/b.txtar': [{ failed: 1, passed: 1 }, 'exists nothing\n'],
    };
    for (const [file, [totals, text]] of Object.entries(breakages)) {
      project.write({ [file]: text });
      await project.expect(totals, 'run();', options);
      execFileSync('git', ['checkout', '--quiet', '.'], { cwd: project.dir });
    }
  });
}

module.exports = { testChanged, testWatching };
