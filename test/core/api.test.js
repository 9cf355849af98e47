const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { pathToFileURL } = require('node:url');
const { runScripts } = require('testscript');
const { runScript, tempDir, withoutTimes } = require('../helpers');

const logOf = (result) => withoutTimes(result.log).replaceAll(result.file, 'FILE');

async function passes(t, script, params) {
  const result = await runScript(t, script, params);
  assert.equal(result.status, 'pass', result.log);
  return result;
}

test('a result has the documented fields', async (t) => {
  const result = await runScript(t, '# one\nexists .\n# two\nexists nothing\nnever runs\n');
  assert.deepEqual(
    { ...result, log: logOf(result), file: path.basename(result.file), durationMs: 0 },
    {
      name: 'script',
      file: 'script.txtar',
      status: 'fail',
      log: '# one (0.000s)\n# two (0.000s)\n> exists nothing\nFAIL: FILE:4: $WORK/nothing does not exist\n',
      failures: [{ line: 4, message: '$WORK/nothing does not exist' }],
      warnings: [],
      hints: [],
      durationMs: 0,
      updated: false,
    },
  );
  assert.ok(result.durationMs > 0);
});

test('skip gives its reason, from a line, a command or setup', async (t) => {
  const results = [
    await runScript(t, "skip 'why not'\nnever runs\n"),
    await runScript(t, 'leave\nnever runs\n', { cmds: { leave: (ts) => ts.skip('why not') } }),
    await runScript(t, 'never runs\n', { setup: (env) => env.skip('why not') }),
  ];
  for (const { status, skipReason } of results)
    assert.deepEqual([status, skipReason], ['skip', 'why not']);
});

test('a skip does not hide an earlier failure', async (t) => {
  const result = await runScript(t, 'exists nothing\nskip\n', { continueOnError: true });
  assert.equal(result.status, 'fail');
});

test('a verbose log starts with the variables and keeps every phase', async (t) => {
  const result = await passes(t, '# one\necho hi\n# two\n', { verbose: true, env: { A: 'b' } });
  assert.match(
    logOf(result),
    /^WORK=\$WORK\nPATH=.*\nA=b\n\n# one \(0.000s\)\n> echo hi\n\[stdout\]\nhi\n# two/s,
  );
});

test('setup sees the files, and sets variables, values and the directory', async (t) => {
  const key = {};
  await passes(t, 'check\nexists here\n-- sub/here --\n', {
    async setup(env) {
      await new Promise((resolve) => setTimeout(resolve, 1));
      assert.equal(env.name, 'script');
      assert.equal(env.vars.get('WORK'), env.workDir);
      env.cd = path.join(env.workDir, 'sub');
      env.setenv('ONE', '1');
      env.vars.set('TWO', `${env.getenv('ONE')}${env.vars.get('ONE')}`);
      env.vars.delete('HOME');
      env.values.set(key, 42);
    },
    cmds: {
      check(ts) {
        assert.equal(ts.value(key), 42);
        assert.equal(ts.environ().TWO, '11');
        assert.equal('HOME' in ts.environ(), false);
        assert.equal(ts.cwd, path.join(ts.workDir, 'sub'));
      },
    },
  });
});

test('a hook that throws fails its script at line 0, and its deferred work runs', async (t) => {
  let workDir;
  const setup = (env) => {
    env.defer(() => {
      workDir = env.workDir;
    });
    throw new Error('no database');
  };
  const result = await runScript(t, 'echo never\n', { setup, continueOnError: true });
  assert.equal(logOf(result), 'FAIL: FILE:0: no database\n');
  assert.equal(fs.existsSync(path.dirname(workDir)), false);
});

test("a command's writes become the streams, also when it fails", async (t) => {
  const cmds = {
    quiet() {},
    say(ts, neg, args) {
      ts.stdout.write(args.join(' '));
      ts.stderr.write(Buffer.of(0x41));
      ts.log('said %d', args.length);
      if (neg) ts.fatal('asked to fail');
    },
  };
  const result = await runScript(t, "say a b\nquiet\nstdout '^a b$'\n! say\n", { cmds });
  assert.equal(
    logOf(result),
    "> say a b\nsaid 2\n[stdout]\na b\n[stderr]\nA\n> quiet\n> stdout '^a b$'\n> ! say\nsaid 0\n[stderr]\nA\nFAIL: FILE:4: asked to fail\n",
  );
});

test('ts reads, runs and changes what a script can', async (t) => {
  const check = async (ts) => {
    assert.equal(ts.stdin.toString(), 'é\n');
    assert.equal(await ts.output('sh', '-c', 'cat; echo aside'), 'aside\n');
    await ts.exec('cat');
    assert.equal(ts.readFile('stdout'), 'é\n');
    assert.equal(ts.stdin.length, 0);
    assert.deepEqual([...ts.readBytes('sub/file')], [0xc3, 0xa9, 0x0a]);
    await assert.rejects(ts.exec('sh', '-c', 'exit 3'), { exitCode: 3, signal: null });
    await assert.rejects(ts.exec('sh', '-c', 'kill $$'), { exitCode: null, signal: 'SIGTERM' });
    await assert.rejects(ts.exec('absent'), { exitCode: null, message: /not found in \$PATH/ });
    ts.setenv('__proto__', 'a.b');
    assert.equal(ts.expand('${__proto__@R}'), 'a\\.b');
    assert.equal(await ts.output('printenv', '__proto__'), 'a.b\n');
    ts.unsetenv('__proto__');
    assert.equal(ts.getenv('__proto__'), '');
    assert.throws(() => ts.setenv('a=b', ''), /invalid environment variable key "a=b"/);
    ts.chdir('sub');
    assert.equal(ts.mkAbs('file'), path.join(ts.workDir, 'sub', 'file'));
    const job = await ts.start('echo', ['started'], { name: 'job' });
    assert.deepEqual(
      ts.backgroundCmds().map(({ name, pid }) => [name, pid]),
      [['job', job.pid]],
    );
  };
  const script =
    'stdin sub/file\ncheck\nexists file\nwait job\nstdout started\n-- sub/file --\né\n';
  await passes(t, script, { cmds: { check } });
});

test('a failure is not lost to a forgotten await or a catch-all', async (t) => {
  const careless = {
    bare: (ts) => void ts.exec('false'),
    chained: (ts) => void ts.exec('false').then(() => {}),
    nested: (ts) => void (async () => await ts.exec('false'))(),
    swallowed(ts) {
      try {
        ts.fatal('exit status 1');
      } catch {}
    },
  };
  for (const name of Object.keys(careless)) {
    const { failures } = await runScript(t, `echo\n${name}\necho\n`, { cmds: careless });
    assert.deepEqual(failures, [{ line: 2, message: 'exit status 1' }], name);
  }
  const cmds = { go: (ts) => void ts.exec('sh', '-c', 'sleep 0.05; echo late') };
  await passes(t, 'go\nstdout late\n', { cmds });
});

test('whatever a command throws fails its line, and only its script', async (t) => {
  const thrown = [undefined, null, 'text', 7, Object.create(null), Symbol('s'), new Error('')];
  const dir = tempDir(t, {
    ...Object.fromEntries(thrown.map((_, i) => [`${i}.txt`, `toss ${i}\n`])),
    'fine.txt': 'exists .\n',
  });
  const cmds = { toss: (_ts, _neg, [i]) => Promise.reject(thrown[i]) };
  const results = await runScripts({ dir, cmds });
  assert.deepEqual(
    results.map(({ failures }) => failures[0]?.message),
    [
      'threw undefined',
      'threw null',
      'text',
      'threw 7',
      'threw [Object: null prototype] {}',
      'threw Symbol(s)',
      'Error',
      undefined,
    ],
  );
});

test("? does not forgive a bug in a command's code, and a hint locates it", async (t) => {
  const result = await runScript(t, '? buggy\n', { cmds: { buggy: (ts) => ts.missing() } });
  assert.equal(result.status, 'fail');
  assert.match(result.hints[0], /api\.test\.js:\d+/);
});

test('deferred work runs last first, and its failure takes back the PASS', async (t) => {
  const order = [];
  const later = (ts, _neg, [name]) =>
    ts.defer(async () => {
      order.push(name);
      if (name === 'b') throw new Error('b failed');
    });
  const result = await runScript(t, 'later a\nlater b\nlater c\n', { cmds: { later } });
  assert.deepEqual(order, ['c', 'b', 'a']);
  assert.equal(logOf(result), 'FAIL: FILE:2: b failed\n');
});

test('conditions come from the registry, then the hook', async (t) => {
  const asked = [];
  const params = {
    conditions: { even: (_ts, n) => n % 2 === 0, yes: { summary: 'Yes.', run: async () => true } },
    condition(name) {
      asked.push(name);
      if (name === 'broken' || name === 'verbose') throw new Error('oops');
      return { hooked: true, 'env:WORK': false }[name];
    },
    continueOnError: true,
  };
  const script = `[even:2] [!even:3] [yes] [unix] [hooked] [!env:WORK] [!verbose] mkdir ok
    exists ok\n[other] stop\n[broken] stop\n`;
  const { failures } = await runScript(t, script, params);
  assert.deepEqual(failures, [
    { line: 3, message: 'unknown condition "other"' },
    { line: 4, message: 'bad condition "broken": oops' },
  ]);
  assert.deepEqual(asked, ['hooked', 'env:WORK', 'verbose', 'other', 'broken']);
});

test("a project's command or program replaces an addition", async (t) => {
  const dir = tempDir(t, { 'cat.js': "console.log('program')" });
  await passes(t, "echo\nstdout own\ncat\nstdout program\n? x\nstdout 'own x'\n", {
    cmds: {
      echo: (ts) => ts.stdout.write('own'),
      '?': (ts, _neg, args) => ts.stdout.write(`own ${args}`),
    },
    programs: { cat: path.join(dir, 'cat.js') },
  });
});

test('programs of every kind run by name, with exec, and from other programs', async (t) => {
  const dir = tempDir(t, {
    'it\'s "here" $x!/module.mjs': 'console.log("module", process.argv[2])',
    bare: '#!/usr/bin/env node\nconsole.log("bare", process.argv[2])',
    'typed.ts': 'const word: string = process.argv[2]; console.log("typed", word)',
  });
  const programs = {
    module: pathToFileURL(path.join(dir, 'it\'s "here" $x!/module.mjs')),
    bare: path.join(dir, 'bare'),
    typed: { path: path.join(dir, 'typed.ts'), nodeOptions: ['--import', 'tsx'] },
    native: '/bin/echo',
  };
  for (const name of Object.keys(programs)) {
    const check = "stdout 'a  b$'\n";
    const script = `${name} 'a  b'\n${check}exec sh -c '${name} "a  b"'\n${check}`;
    await passes(t, script, { programs });
  }
  const strict = await runScript(t, 'exec native\nnative\n', {
    programs,
    requireExplicitExec: true,
  });
  assert.match(strict.log, /:2: use 'exec native' rather than 'native'/);
});

test('fixtures are copied first, and the archive never writes through their links', async (t) => {
  const dir = tempDir(t, {
    'fixtures/kept': 'old\n',
    'fixtures/replaced': 'old\n',
    'outside/file': 'safe\n',
  });
  const fixtures = path.join(dir, 'fixtures');
  fs.symlinkSync(path.join(dir, 'outside/file'), path.join(fixtures, 'link'));
  fs.symlinkSync(path.join(dir, 'outside'), path.join(fixtures, 'door'));
  const script =
    'grep old kept\ngrep new replaced\ngrep new link\n-- link --\nnew\n-- replaced --\nnew\n';
  await passes(t, script, { fixtures, requireUniqueNames: true });
  const result = await runScript(t, 'stop\n-- door/file --\nnew\n', { fixtures });
  assert.match(result.log, /"door\/file" is outside the work directory/);
  assert.equal(fs.readFileSync(path.join(dir, 'outside/file'), 'utf8'), 'safe\n');
});

test('names can be required to be unique and sorted', async (t) => {
  const script = 'stop\n-- b --\n-- a --\n-- a --\n';
  await passes(t, script);
  assert.match(
    (await runScript(t, script, { requireUniqueNames: true })).log,
    /a would overwrite \$WORK\/a/,
  );
  assert.match(
    (await runScript(t, script, { requireSortedNames: true })).log,
    /a must come before b/,
  );
});

test('kept work directories are reported, and never used twice', async (t) => {
  const workdirRoot = path.join(tempDir(t), 'root');
  const script = '! exists made\nmkdir made\n';
  const [first, second] = [
    await passes(t, script, { workdirRoot }),
    await passes(t, script, { workdirRoot }),
  ];
  assert.equal(first.workDir, path.join(workdirRoot, 'script-script'));
  assert.equal(first.log, `WORK=${first.workDir}\nPASS\n`);
  assert.ok(fs.existsSync(path.join(second.workDir, 'made')));
  assert.deepEqual(fs.readdirSync(workdirRoot), ['script-script', 'script-script-2']);
});

test('ts.fatal from a callback does not end the process, and hides no other error', (t) => {
  const dir = tempDir(t, { 'testdata/a.txtar': 'later\n' });
  const run = (callbacks) => {
    const program = `require(${JSON.stringify(require.resolve('testscript'))})
      .runScripts({ cmds: { later: (ts) => new Promise(() => { for (const it of [${callbacks}]) setImmediate(it); }) } })
      .then(([{ status, failures }]) => { console.log(status); console.error(failures); });`;
    return spawnSync(process.execPath, ['-e', program], { cwd: dir, encoding: 'utf8' });
  };
  for (const [callback, verdict] of [
    ["() => ts.fatal('no')", 'fail\n'],
    ['async () => ts.skip()', 'skip\n'],
  ]) {
    const { status, stdout } = run(callback);
    assert.deepEqual([status, stdout], [0, verdict]);
  }
  const { stderr } = run("() => ts.fatal('no'), () => { throw new Error('unrelated'); }");
  assert.match(stderr, /unrelated/);
});
