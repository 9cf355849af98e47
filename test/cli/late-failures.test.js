const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Parser: TapParser } = require('tap-parser');
const { ROOT, cli, startNode, tempDir } = require('../helpers');

/** `arm` leaves the code waiting in its script's context, and `fire` sets it off from another. */
const armed = (code) => `
  let isFired = false, isDone = false;
  const whenFired = (action) => {
    const timer = setInterval(() => {
      if (!isFired) return;
      clearInterval(timer);
      isDone = true;
      action();
    }, 1);
  };
  exports.cmds = {
    arm: (ts) => whenFired(() => { ${code}; }),
    async fire() {
      for (isFired = true; !isDone; ) await new Promise((resolve) => setTimeout(resolve, 1));
    },
  };`;

const SCRIPTS = { 'a.txt': 'env TOKEN=hunter2\narm\n', 'b.txt': 'fire\n' };

function run(t, config, ...args) {
  const dir = tempDir(t, { ...SCRIPTS, 'c.txt': 'exists .\n', 'testscript.config.js': config });
  const ended = cli(dir, ['-p=1', ...args, '.']);
  assert.equal(ended.status, 1, ended.stdout + ended.stderr);
  return ended;
}

const results = (...args) => JSON.parse(run(...args, '-reporter=json').stdout);
const FATAL = armed("ts.fatal('too late')");
const OUTSIDE = `${armed('')} whenFired(() => { throw new Error('astray'); });`;

const KINDS = {
  'ts.fatal': "ts.fatal('too late: hunter2')",
  'a failed assertion': "require('node:assert').fail('too late: hunter2')",
  'a rejection': "Promise.reject(new Error('too late: hunter2'))",
  'a rejection with no Error': "Promise.reject('too late: hunter2')",
};

for (const [kind, code] of Object.entries(KINDS)) {
  test(`${kind} after its script's end fails that script, at its line`, (t) => {
    const [a, b, c, ...rest] = results(t, `${armed(code)} exports.redact = ['TOKEN'];`);
    assert.deepEqual([a.status, b.status, c.status, rest], ['fail', 'pass', 'pass', []]);
    assert.equal(a.failures[0].line, 2);
    assert.match(a.failures[0].message, /^after the script had ended: too late: (?!hunter2)/);
    assert.doesNotMatch(a.log, /PASS/);
  });
}

const LATE = 'a.txt:2: after the script had ended: too late';
const SHOWN = {
  pretty: [`^PASS a .*^FAIL a\\n  ${LATE}.*^2 passed, 1 failed`, '^FAIL outside any script'],
  dots: [`^FAIL a [^\\n]*\\n  ${LATE}.*^2 passed, 1 failed`, '^FAIL outside any script'],
  github: ['^::error file=a.txt,line=2,title=a::after', '^::error title=outside any script::'],
  plain: [`^(PASS\\n){3}FAIL: ${LATE}\\nfailed run`, '^(PASS\\n){3}FAIL: testscript: uncaught'],
  tap: ['^TAP version 13\\n1..3\\n.*^not ok 1 - a\\n.*too late', '^ok 3 - c\\nBail out! outside'],
  junit: [`failures="1".*<failure message="${LATE}"`, 'tests="4" failures="1"'],
  json: [
    '"name":"a","file":"a.txt","status":"fail"',
    '"name":"outside any script".*"status":"fail"',
  ],
};

for (const [reporter, [late, outside]] of Object.entries(SHOWN)) {
  test(`${reporter} shows a late failure, and an error outside any script`, (t) => {
    const output = (config) => {
      const { stdout, stderr } = run(t, config, `-reporter=${reporter}`);
      return stdout + stderr;
    };
    assert.match(output(FATAL), new RegExp(late, 'ms'));
    assert.match(output(OUTSIDE), new RegExp(`${outside}.*Error: astray`, 'ms'));
  });
}

test('a reader of TAP sees both kinds fail', (t) => {
  for (const config of [FATAL, OUTSIDE]) {
    const events = TapParser.parse(run(t, config, '-reporter=tap').stdout, { strict: true });
    const [, { ok, count }] = events.findLast(([kind]) => kind === 'complete');
    assert.deepEqual([ok, count], [false, 3]);
  }
});

test('-failfast heeds a late failure', (t) => {
  const statuses = results(t, FATAL, '-failfast').map(({ status }) => status);
  assert.deepEqual(statuses, ['fail', 'pass', 'skip']);
});

test("an error from a command's timer fails its script while that still runs", (t) => {
  const dir = tempDir(t, {
    'testscript.config.js': armed("throw new Error('boom')"),
    'a.txt': 'arm\nfire\nsleep 1m\n',
  });
  const [{ failures }] = JSON.parse(cli(dir, ['-reporter=json', 'a.txt']).stdout);
  assert.match(failures[0].message, /boom/);
});

test("a rejection that the last script's last line leaves behind is not missed", (t) => {
  const dir = tempDir(t, {
    'testscript.config.js': "exports.cmds = { check() { Promise.reject(new Error('boom')); } };",
    'a.txt': 'check\n',
  });
  const { status, stdout } = cli(dir, ['-work', 'a.txt'], { env: { TMPDIR: dir } });
  assert.equal(status, 1);
  assert.match(stdout, /a\.txt:1: .*boom.*^0 passed, 1 failed/ms);
});

function viaRunScripts(t, config) {
  const code = `${config}
    const running = require(${JSON.stringify(ROOT)}).runScripts({ ...exports, dir: '.', concurrency: 1 });
    running.then((results) => console.log(JSON.stringify(results.map((it) => it.failures))));`;
  return startNode(tempDir(t, { ...SCRIPTS, 'main.js': code }), ['main.js']).ended;
}

test('runScripts gives each kind in its results', async (t) => {
  for (const code of Object.values(KINDS)) {
    const { stdout, stderr } = await viaRunScripts(t, armed(code));
    assert.match(stdout, /^\[\[{"line":2,"message":"after the .*too late.*}\],\[\]\]/, stderr);
  }
});

test('runScripts leaves an error outside any script to its caller', async (t) => {
  const { status, stderr } = await viaRunScripts(t, OUTSIDE);
  assert.equal(status, 1);
  assert.match(stderr, /Error: astray/);
});
