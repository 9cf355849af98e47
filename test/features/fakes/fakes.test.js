const assert = require('node:assert/strict');
const net = require('node:net');
const { describe, test } = require('node:test');
const { cli, runScript, tempDir } = require('../../helpers');

async function passes(t, script, params) {
  const { status, log } = await runScript(t, script, { strict: true, ...params });
  assert.equal(status, 'pass', log);
}

describe('a script fails', { concurrency: 4 }, () => {
  for (const [script, line, message, params] of [
    [
      'serve A\nroute A GET /a\n! http GET $A/b',
      3,
      /no route of A answers GET \/b; it has GET \/a/,
    ],
    ['serve A\nroute A GET /a\n? http POST $A/a x', 3, /no route of A answers POST \/a/],
    ['serve A\nroute -times=1 A GET /a\nhttp GET $A/a\n! http GET $A/a', 4, /\(used up\)/],
    ['serve A\nroute A GET /a\nhttp -status=201 GET $A/a', 3, /201/],
    ['serve A\nroute $A GET /a', 2, /write its name with no \$/],
    ['serve A\nserve A', 2, /there is a fake named A already/],
    ['serve A\nroute A GET /a?b=c', 2, /has no query/],
    ['serve A\nroute -times=0 A GET /a', 2, /whole number/],
    ['serve A\nroute A GET /a absent.json', 2, /no such file/],
    ['serve API\ncalls APU', 2, /no fake server or program is named APU.*API/],
    ["stub gh '^pr'\nexec sh -c 'gh issue list || true'", 2, /no stub answers gh issue list/],
    ["stub gh '^pr'\n! exec gh", 2, /no stub answers gh$/],
    ['stub -pass absent-tool\n! exec absent-tool', 2, /there is no real one on PATH/],
    ['stub -pass -status=1 git', 1, /the real program gives/],
    ['stub -status=256 git', 1, /^usage: stub/],
    ['stub ../git', 1, /^usage: stub/],
    ['pipe-start c cat\nwaitmatch -timeout=20ms c never', 2, /within 20ms/],
    ['pipe-start c sleep 60\nsend -close c\nsend c more', 3, /has had the end of its input/],
    ['exec sleep 60 &c&\nsend c more', 2, /has no terminal/],
    ['mkdir a\ncp -r a a/b', 2, /itself/],
    [
      `serve A\nroute A POST /a\n? http POST $A/a ${'x'.repeat(3000)}`,
      3,
      /the record of A/,
      { maxOutput: 2000 },
    ],
  ]) {
    test(script.slice(0, 70), async (t) => {
      const { failures, log } = await runScript(t, `${script}\n`, params);
      assert.equal(failures[0]?.line, line, log);
      assert.match(failures[0].message, message);
    });
  }
});

test('a request of deferred work that no route answers fails the script', async (t) => {
  const { failures } = await runScript(t, `serve A\ndefer node -e 'fetch(process.env.A)'\n`);
  assert.match(failures[0].message, /no route of A answers GET \//);
});

test('a server ends with its script, though an answer is still delayed', async (t) => {
  let port;
  const note = (ts) => {
    port = new URL(ts.getenv('A')).port;
  };
  const script = `serve A
note
route -delay=1h A GET /
! exec node -e 'fetch(process.env.A, { signal: AbortSignal.timeout(200) })'
`;
  await passes(t, script, { cmds: { note } });
  const error = await new Promise((resolve) =>
    net.connect(port, '127.0.0.1', resolve).on('error', resolve),
  );
  assert.equal(error?.code, 'ECONNREFUSED');
});

test('calls made at once are all recorded', (t) =>
  passes(
    t,
    `stub work
exec sh -c 'for n in 1 2 3 4 5 6; do work $n & done; wait'
calls work
stdout -count=6 '^[1-6]$'
`,
  ));

test("one script's stub is not another's", (t) => {
  const dir = tempDir(t, {
    'a.txtar': 'stub -status=9 sort\n! exec sort\n',
    'b.txtar': 'exec sort\n',
  });
  assert.equal(cli(dir, ['-p=1', '.']).status, 0);
});

test('a warm program finds a stub and a server', async (t) => {
  const dir = tempDir(t, {
    'p.js': `console.log(require('child_process').spawnSync('tool').status);
      require('http').get(process.env.A, (response) => console.log(response.resume().statusCode));`,
    'testscript.config.cjs': "module.exports = { programs: { p: './p.js' } };",
    'a.txtar': ['serve A', 4, 5]
      .map((n) =>
        n > 0
          ? `stub -status=${n} tool\nroute -status=40${n} A GET /\np\nstdout '^${n}\\n40${n}$'`
          : n,
      )
      .join('\n'),
  });
  const { status, stdout } = cli(dir, ['-warm', 'a.txtar']);
  assert.equal(status, 0, stdout);
  assert.match(stdout, /warm/);
  assert.doesNotMatch(stdout, /warning/);
});

test('a secret in a request or a call is hidden', async (t) => {
  const script = `serve A\nstub x '^$'\n? http GET $A/$KEY\n? exec x $KEY\ncalls -v A\ncalls x\n`;
  const params = { env: { KEY: 'hunter2hunter2' }, redact: ['KEY'], continueOnError: true };
  const result = await runScript(t, script, params);
  assert.equal(result.failures.length, 2);
  assert.doesNotMatch(JSON.stringify(result), /hunter2/);
});

test("a project's command of the same name wins", (t) =>
  passes(t, 'serve a b c\nstdout ours\n', { cmds: { serve: (ts) => ts.stdout.write('ours') } }));

test('-check knows the commands, and the variable that serve sets', (t) => {
  const dir = tempDir(t, {
    'good.txtar': 'serve API\nroute API GET /\nhttp GET $API/\nstub git\ncalls git\n',
    'bad.txtar': "route API\nstub git '('\npipe-start\n",
  });
  const good = cli(dir, ['-check', '-strict', 'good.txtar']);
  assert.equal(good.status, 0, good.stdout);
  assert.deepEqual(cli(dir, ['-check', 'bad.txtar']).stdout.match(/(?<=^bad.txtar:)\d/gm), [
    '1',
    '2',
    '3',
  ]);
});

test('a pattern may spell the arguments as calls does', (t) =>
  passes(t, "stub git\nstub -status=1 git '-m ''a b'''\n! exec git commit -m 'a b'\n"));

test('waiting for a job whose input is open gets a hint', async (t) => {
  const hintsOf = async (script) => (await runScript(t, script, { timeout: 500 })).hints.join();
  assert.match(await hintsOf('pipe-start c cat\nwait c\n'), /send -close c/);
  assert.doesNotMatch(await hintsOf('pipe-start c sleep 60\nsend -close c\nwait c\n'), /-close/);
});
