const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { cli, tempDir } = require('../../helpers');

const read = (dir, file) => fs.readFileSync(path.join(dir, file), 'utf8');

/** A package whose `bin` entries have these sources. */
function packageOf(t, programs, files = {}) {
  const entries = Object.entries(programs);
  const bin = Object.fromEntries(entries.map(([name]) => [name, `${name}.js`]));
  const sources = Object.fromEntries(entries.map(([name, source]) => [`${name}.js`, source]));
  return tempDir(t, { 'package.json': JSON.stringify({ bin }), ...sources, ...files });
}

function initAndRun(dir, ...flags) {
  const { status, stdout, stderr } = cli(dir, ['-init', ...flags]);
  assert.equal(status, 0, stderr);
  const run = cli(dir, ['-strict', 'testdata']);
  assert.equal(run.status, 0, run.stdout);
  return { said: stdout, script: read(dir, 'testdata/help.txtar') };
}

test('any help is recorded so that it passes, with no warning', (t) => {
  const dir = packageOf(t, {
    plain: "console.log('usage: plain')",
    refuses: "console.error('unknown option'); process.exit(2)",
    unended: "process.stdout.write('-- marker --\\nno newline')",
    placed: "console.log('$5 in', process.cwd())",
    "it's": "console.log('quoted')",
  });
  const { script } = initAndRun(dir);
  assert.match(script, /^exec plain --help\ncmp stdout plain.stdout\n! stderr \.$/m);
  assert.match(script, /^! exec refuses --help\nstatus 2\n! stdout \.\ncmp stderr/m);
  assert.match(script, /^unquote unended.stdout\ntrimnl unended.stdout\ncmp /m);
  assert.match(script, /^\$\$5 in \$\{WORK\}$/m);
  assert.match(script, /^exec 'it''s' --help$/m);
});

test('what differs between runs or machines is left out', (t) => {
  const dir = packageOf(t, {
    timed: "console.log('usage: timed [x]\\nat', Math.random())",
    located: "console.log('usage:', __filename, '\\n  -v  more')",
  });
  const { script } = initAndRun(dir);
  assert.match(script, /^stdout '\^usage: timed \\\[x\\\]\$'$/m);
  assert.match(script, /^usage: \[\.\.\].located\.js \n {2}-v {2}more$/m);
  assert.ok(!script.includes(dir) && !script.includes('at 0'), script);
});

test('a program that crashes, hangs or is not built is not recorded', (t) => {
  const dir = packageOf(t, { good: "console.log('ok')", broken: "require('./absent')", later: '' });
  fs.rmSync(path.join(dir, 'later.js'));
  const { said, script } = initAndRun(dir);
  assert.doesNotMatch(script, /broken|later/);
  assert.match(said, /note: cannot record "broken --help": it crashed:.*Cannot find module/s);
  assert.match(said, /later\.js does not exist; build it first/);

  const hangs = packageOf(t, { serve: 'setInterval(() => {}, 1000)' });
  const { status, stderr } = cli(hangs, ['-init', '-timeout=1s']);
  assert.equal(status, 2);
  assert.match(stderr, /nothing was written: cannot record "serve --help": .*timed out/);
  assert.deepEqual(fs.readdirSync(hangs).sort(), ['package.json', 'serve.js']);
});

test('nothing is overwritten, and a second time changes nothing', (t) => {
  const dir = packageOf(
    t,
    { a: "console.log('a')" },
    { '.gitattributes': '* text=auto\r\n*.png binary' },
  );
  initAndRun(dir);
  assert.equal(read(dir, '.gitattributes'), '* text=auto\r\n*.png binary\r\n*.txtar -text\r\n');
  const files = ['testdata/help.txtar', 'test/testscript.test.js', '.gitattributes'];
  for (const file of files) fs.appendFileSync(path.join(dir, file), '# mine\n');
  const before = files.map((file) => read(dir, file));
  const said = cli(dir, ['-init']).stdout;
  assert.deepEqual(
    files.map((file) => read(dir, file)),
    before,
  );
  assert.equal(said.match(/^kept /gm).length, 3);
});

test("from a subfolder, it uses the config's programs, setup and folder", (t) => {
  const dir = tempDir(t, {
    'package.json': '{}',
    'src/tool.js': 'console.log(process.env.NAME)',
    'testscript.config.cjs': `module.exports = {
      dir: 'e2e', programs: { tool: 'src/tool.js' }, setup: (env) => env.setenv('NAME', 'set up') };`,
  });
  assert.match(cli(path.join(dir, 'src'), ['-init']).stdout, /^To run the tests from \.\.:$/m);
  assert.match(read(dir, 'e2e/help.txtar'), /^set up$/m);
  assert.match(read(dir, 'test/testscript.test.js'), /require\('..\/testscript.config.cjs'\)/);
});

test('with nothing to test, it says what is missing', (t) => {
  for (const [files, args, message] of [
    [{}, [], /needs a package\.json/],
    [{ 'package.json': '{}' }, [], /package\.json has no "bin"/],
    [{ 'package.json': '{' }, [], /cannot read the programs to test/],
    [{ 'package.json': '{}' }, ['somewhere'], /-init takes no arguments/],
  ]) {
    const dir = tempDir(t, files);
    const { status, stderr } = cli(dir, ['-init', ...args]);
    assert.equal(status, 2);
    assert.match(stderr, message);
    assert.deepEqual(fs.readdirSync(dir), Object.keys(files));
  }
});

test('the first script survives a release, and names no path of the machine', (t) => {
  const dir = tempDir(t, {
    'package.json': '{"name":"p","version":"1.2.3","bin":{"p":"cli.cjs"}}',
    'cli.cjs':
      'console.log(`p/${require("./package.json").version} ${process.version}\\nat ${__dirname}/x on 127.0.0.1`);',
  });
  assert.equal(cli(dir, ['-init']).status, 0);
  const script = fs.readFileSync(`${dir}/testdata/help.txtar`, 'utf8');
  assert.match(script, /cmpmatch[\s\S]*\np\/\[\.\.\] v\[\.\.\]\nat \[\.\.\]\/x on 127\.0\.0\.1\n$/);
});
