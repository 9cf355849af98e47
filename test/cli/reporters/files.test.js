// Several reports from one run, and what they say of scripts that ran more than once.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const { test } = require('node:test');
const { CLI, cli, eventually, startNode, tempDir } = require('../../helpers');

const read = (dir, name) => fs.readFileSync(`${dir}/${name}`, 'utf8');

/** A folder whose script fails in its second run only, or in the run given. */
function flaky(t, failing = 2) {
  const dir = tempDir(t);
  const script = `append ${dir}/runs x\ncat ${dir}/runs\n! stdout '^x{${failing}}$'\n`;
  fs.writeFileSync(`${dir}/a.txtar`, script);
  return dir;
}

test('one run prints a log and writes files', (t) => {
  const dir = tempDir(t, { 'a.txtar': 'exists absent\n', 'r.json': 'from the last run' });
  const flags = ['junit:out/r.xml', 'json:r.json', 'pretty:r.txt', 'plain:r.log', 'dots'];
  const { status, stdout } = cli(dir, [...flags.map((one) => `-reporter=${one}`), 'a.txtar']);
  assert.equal(status, 1);
  assert.match(stdout, /^F$/m);
  assert.match(
    read(dir, 'out/r.xml'),
    /<failure [^>]*type="ScriptFailure"[\s\S]*<\/testsuites>\n$/,
  );
  assert.equal(JSON.parse(read(dir, 'r.json'))[0].status, 'fail');
  assert.match(read(dir, 'r.txt'), /^0 passed, 1 failed/m);
  assert.match(read(dir, 'r.log'), /^> exists absent$/m);
  assert.deepEqual(fs.readdirSync(`${dir}/out`), ['r.xml']);
});

for (const [flags, message] of [
  ['-reporter=tap -reporter=json', /both write to standard output/],
  ['-reporter=tap:r -reporter=json:./r', /two reporters write to/],
  ['-reporter=junit:', /a file after the colon/],
  ['-reporter=junit:a.txtar', /would overwrite the test/],
  ['-reporter=junit:.', /is a directory/],
  ['-reporter=junit:a.txtar/r.xml', /cannot write the report/],
  ['-reporter=junit:out/', /is a directory/],
  ['-reporter=junit:- -reporter=tap', /both write to standard output/],
  ['-check -reporter=junit:r.xml', /no report for r.xml/],
  ['-repeat=0', /-repeat/],
  ['-repeat=2 -retries=1', /does not go with/],
]) {
  test(`${flags} is refused before any script runs`, (t) => {
    const dir = flaky(t);
    const { status, stderr } = cli(dir, [...flags.split(' '), 'a.txtar']);
    assert.match(stderr, message);
    assert.equal(status, 2);
    assert.deepEqual(fs.readdirSync(dir), ['a.txtar']);
  });
}

test('a file is whole after Ctrl-C', async (t) => {
  const dir = tempDir(t, { 'a.txtar': 'echo\n' });
  fs.writeFileSync(`${dir}/b.txtar`, `mkdir ${dir}/started\nexec sleep 600\n`);
  const { child, ended } = startNode(dir, [CLI, '-p=1', '-reporter=json:r.json', '.']);
  await eventually(() => fs.existsSync(`${dir}/started`));
  child.kill('SIGINT');
  await ended;
  assert.deepEqual(
    JSON.parse(read(dir, 'r.json')).map(({ status }) => status),
    ['pass', 'fail'],
  );
});

test("a pass on a retry keeps the failed try's log", (t) => {
  const dir = flaky(t, 1);
  const { stdout } = cli(dir, ['-retries=2', '-reporter=junit', '-reporter=json:r.json', '.']);
  assert.match(stdout, /<flakyFailure [^>]*type="[^>]*><stackTrace>[^<]*unexpected match/);
  assert.doesNotMatch(stdout, /<failure/);
  const [{ failedTries }] = JSON.parse(read(dir, 'r.json'));
  assert.deepEqual(
    failedTries.map(({ failures }) => failures[0].line),
    [3],
  );
});

test('-repeat counts the runs that fail, and shows one of them', (t) => {
  const dir = flaky(t);
  const { status, stdout } = cli(dir, ['-repeat=5', '.']);
  assert.equal(status, 1);
  assert.match(stdout, /1 of 5 failed/);
  assert.match(stdout, /^ +\| xx$/m);
  assert.equal(read(dir, 'runs'), 'xxxxx');
  assert.equal(cli(dir, ['-repeat=2', '.']).status, 0);
});
