// Needs podman and the images that .ci/podman makes, which also runs this.
const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { commands } = require('testscript/commands');
const {
  CLI,
  ROOT,
  cli,
  eventually,
  readOr,
  runScript,
  startNode,
  tempDir,
} = require('../../../helpers');

const ENGINE = process.env.TESTSCRIPT_CONTAINER_ENGINE;
assert.ok(ENGINE, 'run this through .ci/podman');
const BUSYBOX = 'localhost/testscript-busybox';
const NODE = 'localhost/testscript-node';

const podman = (...args) => execFileSync(ENGINE, args, { encoding: 'utf8' });
const containers = () => podman('ps', '--all', '--external', '--format={{.Names}}').trim();
const run = (t, script, params) =>
  runScript(t, script, { container: BUSYBOX, cmds: commands, ...params });

async function passes(t, script, params) {
  const result = await run(t, script, { strict: true, verbose: true, ...params });
  assert.equal(result.status, 'pass', result.log + result.warnings);
  return result;
}

describe('scripts', { concurrency: 2 }, () => {
  for (const container of [BUSYBOX, NODE]) {
    for (const name of fs.readdirSync(path.join(__dirname, 'testdata'))) {
      test(`${name} in ${container}`, (t) =>
        passes(t, fs.readFileSync(path.join(__dirname, 'testdata', name)), {
          container,
          env: { ROOT, UID: String(process.getuid()) },
        }));
    }
  }

  test('the log is the same as without a container', async (t) => {
    const script = `! exec sh -c 'echo out; echo err >&2; exit 3'
! exec sh -c 'kill -TERM $$'
! exec sh -c 'kill -KILL 0'
! exec absent
! exec ./absent
! exec ./text
chmod 755 text
! exec ./text
! exec ./.tmp
exec sleep 600 &
exec false
-- text --
echo text
`;
    const [inside, outside] = [
      await run(t, script),
      await run(t, script, { container: undefined }),
    ];
    assert.equal(inside.log.replace(inside.file, ''), outside.log.replace(outside.file, ''));
    assert.match(inside.log, /signal: terminated.*exec format error.*signal: interrupt/s);
  });

  test('each script has a container of its own, and pages run there too', (t) => {
    const script = "exec sh -c '! test -e /tmp/mark && : >/tmp/mark'\nexec test -e /tmp/mark\n";
    const page =
      '```console\n$ name=$(cat /etc/image)\n$ echo "$name"; exit 3\nbusybox\n? 3\n```\n';
    const dir = tempDir(t, { 'a.txtar': script, 'b.txtar': script, 'page.md': page });
    const { status, stdout } = cli(dir, ['-container', BUSYBOX, 'a.txtar', 'b.txtar', 'page.md']);
    assert.equal(status, 0, stdout);
  });

  test("programs under test run on the image's Node, also when others start them", (t) => {
    const dir = tempDir(t, {
      'package.json': '{}',
      'node_modules/greeting/index.js': "module.exports = 'hello';",
      'cli.js': "console.log(require('greeting'), process.execPath, process.env['a.b']);",
      'main.js': 'exports.main = () => console.log(process.execPath);',
      'testscript.config.cjs':
        "module.exports = { programs: { hi: 'cli.js', main: { path: 'main.js', warm: true } } };",
      'a.txtar': `env a.b=c
hi
stdout '^hello /usr/local/sbin/node c$'
exec sh -c 'hi; main'
stdout -count=2 /usr/local/sbin/node
main
stdout ^/usr/local/sbin/node$
`,
      'b.txtar': '! hi\n',
    });
    const coverage = path.join(dir, 'coverage');
    const inNode = cli(dir, ['-warm', '-container', NODE, 'a.txtar'], {
      env: { NODE_V8_COVERAGE: coverage },
    });
    assert.equal(inNode.status, 0, inNode.stdout);
    const reports = fs.readdirSync(coverage).map((name) => readOr(path.join(coverage, name)));
    assert.ok(reports.some((report) => report.includes(`${dir}/cli.js`)));
    const without = cli(dir, ['-container', BUSYBOX, 'b.txtar']);
    assert.equal(without.status, 1);
    assert.match(without.stdout, /program "hi" needs Node, and the image has none/);
  });

  test("a program that needs this machine's C library is told so", async (t) => {
    const { log } = await run(t, 'cp /bin/cat cat\nchmod 755 cat\nexec ./cat\n');
    assert.match(log, /fork\/exec \.\/cat: no such file .* needs \/lib.*, which the image lacks/);
  });

  test('a folder with odd characters is shared', async (t) => {
    const workdirRoot = path.join(tempDir(t), `a, b:'c' "d"=é`);
    await passes(t, 'exec touch made\nexists made\n', { workdirRoot });
  });

  test("a script's Dockerfile is built, with its files", (t) =>
    passes(
      t,
      `exec greet\nstdout '^hello built$'
-- Dockerfile --
FROM ${BUSYBOX}
COPY greet /opt/bin/
RUN chmod 755 /opt/bin/greet && echo built >/etc/image
ENV PATH=/opt/bin:/bin
USER 1234
ENTRYPOINT ["false"]
-- greet --
#!/bin/sh
echo hello $(cat /etc/image)
`,
      { container: 'build' },
    ));
});

describe('what cannot be had fails the script, whatever its prefix', () => {
  const faults = [
    ['localhost/testscript-absent', '', /podman has no image .*absent; run "podman pull /],
    ['localhost/testscript-no-shell', '', /the image has no \/bin\/sh/],
    ['--privileged', '', /podman (cannot look up the|has no) image --privileged/],
    ['build', '', /no file named Dockerfile/],
    ['build', `-- Dockerfile --\nFROM ${BUSYBOX}\nRUN echo why; false\n`, /cannot build.*why/s],
  ];
  for (const [container, files, message] of faults) {
    test(String(message), async (t) => {
      const { failures } = await run(t, `! exec false\n${files}`, { container });
      assert.match(failures[0].message, message);
      assert.equal(containers(), '');
    });
  }

  test('a container that is removed under the script', async (t) => {
    const cmds = { ...commands, remove: () => void podman('rm', '-f', '--time=0', containers()) };
    const script = '! exec sleep 600 &job&\nremove\nwait job\n! exec false\n? exec /bin/false\n';
    const { failures } = await run(t, script, { cmds, continueOnError: true });
    assert.deepEqual(
      failures.map(({ line, message }) => `${line} ${/container was lost/.test(message)}`),
      ['3 true', '4 true', '5 true'],
    );
  });
});

describe('no container outlives its script', () => {
  const STUBBORN = `exec sh -c 'setsid sleep 600 >/dev/null 2>&1 &'
exec sh -c 'trap "" INT QUIT TERM; echo so far; echo >up; sleep 600'\n`;

  test('after a timeout', async (t) => {
    const { log } = await run(t, STUBBORN, { timeout: 12_000 });
    assert.match(log, /so far\n.*test timed out/s);
    assert.equal(containers(), '');
  });

  test('after a timeout at any moment of its start', async (t) => {
    for (const timeout of [1, 100, 200, 400, 800]) {
      assert.match((await run(t, STUBBORN, { timeout })).log, /test timed out/);
      assert.equal(containers(), '');
    }
  });

  test('after an abort of its build', async (t) => {
    const controller = new AbortController();
    const script = `exec true\n-- Dockerfile --\nFROM ${BUSYBOX}\nRUN sleep 654\n`;
    const isSleeping = () => /^sleep 654/m.test(execFileSync('ps', ['-eo', 'args']));
    const result = run(t, script, { container: 'build', signal: controller.signal });
    await eventually(isSleeping);
    controller.abort();
    assert.match((await result).log, /test aborted/);
    assert.deepEqual([containers(), isSleeping()], ['', false]);
  });

  for (const signal of ['SIGINT', 'SIGKILL']) {
    test(`after ${signal}`, async (t) => {
      const dir = tempDir(t, { 'a.txt': STUBBORN });
      const args = [CLI, '-container', BUSYBOX, 'a.txt'];
      const TMPDIR = tempDir(t);
      const { child, ended } = startNode(dir, args, { TMPDIR });
      const isUp = (run) => fs.existsSync(path.join(TMPDIR, run, 'script-a', 'up'));
      await eventually(() => fs.readdirSync(TMPDIR).some(isUp));
      assert.match(containers(), /^testscript-/);
      child.kill(signal);
      assert.equal((await ended).signal, signal);
      if (signal === 'SIGKILL') await eventually(() => containers() === '');
      assert.equal(containers(), '');
    });
  }
});
