const assert = require('node:assert/strict');
const path = require('node:path');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { commands } = require('testscript/commands');
const { ROOT, cli, isAlive, runScript, tempDir, withoutTimes } = require('../../helpers');

const warm = (file) => ({ path: path.resolve(ROOT, 'test/programs', file), warm: true });
const programs = {
  probe: warm('probe.cjs'),
  words: warm('on-commander.cjs'),
  sum: warm('on-yargs.mjs'),
};

/** Runs a script that must pass, and returns the stdout at each `note`. */
async function noted(t, script, params = {}) {
  const notes = [];
  const cmds = { ...commands, note: (ts) => notes.push(ts.readFile('stdout').trim()) };
  const result = await runScript(t, script, { programs, cmds, cold: false, ...params });
  assert.equal(result.status, 'pass', result.log);
  assert.doesNotMatch(result.warnings.join(), /warm calls/);
  return notes;
}

test('the program tests give the same logs warm and cold', async (t) => {
  const run = (cold) =>
    runScripts({ dir: path.join(ROOT, 'testdata', 'programs'), programs, cold, verbose: true });
  const [warmResults, coldResults] = [await run(false), await run(true)];
  const stable = (log) => withoutTimes(log).replace(/^PATH=.*/m, '');
  for (const [index, result] of warmResults.entries()) {
    await t.test(result.name, () => {
      assert.equal(result.status, 'pass', result.log);
      assert.deepEqual(result.warnings, []);
      assert.equal(stable(result.log), stable(coldResults[index].log));
    });
  }
});

test('one worker, which is not the host, serves call after call', async (t) => {
  const [first, calls, last] = await noted(
    t,
    `probe pid\nnote\n! probe exit 1\nprobe streams\nprobe pending\nprobe litter\nprobe read-stream
     probe calls\nnote\nprobe pid\nnote\n`,
  );
  assert.equal(calls, '7');
  assert.equal(last, first);
  assert.notEqual(Number(first), process.pid);
  assert.equal(isAlive(first), false);
});

test('a worker outlives the script that started it', async (t) => {
  const dir = tempDir(t, { 'a.txtar': 'probe calls\n', 'b.txtar': 'probe calls\nstdout ^2$\n' });
  const [, second] = await runScripts({ dir, programs, concurrency: 1, cold: false });
  assert.equal(second.status, 'pass', second.log);
});

test('a worker that crashed or left work behind is replaced', async (t) => {
  const spoilers = ['throw', 'exit-later 0', 'litter-timer', 'daemon', 'signal SIGKILL'];
  const script = spoilers.map((action) => `? probe ${action}\nprobe calls\nnote\n`).join('');
  assert.deepEqual(await noted(t, script), ['1', '1', '1', '1', '1']);
});

test('jobs, terminals, other programs and other NODE_OPTIONS get a real process', async (t) => {
  const script = `probe calls
    probe calls &\nwait\nnote
    exec sh -c 'probe calls'\nnote
    ttyin text\nprobe calls\nnote
    pty-run text probe calls\nnote
    probe calls\nnote
    env NODE_OPTIONS=--no-warnings\nprobe calls\nprobe calls\nnote\n-- text --\n\n`;
  assert.deepEqual(await noted(t, script), ['1', '1', '1', '1', '2', '1']);
});

test('-cold and TESTSCRIPT_COLD give every call a real process', (t) => {
  const dir = tempDir(t, {
    'testscript.config.cjs': `module.exports = ${JSON.stringify({ programs })}`,
    'a.txtar': 'probe calls\nprobe calls\nstdout ^1$\n',
  });
  assert.match(cli(dir, ['a.txtar']).stdout, /only with warm calls, the script failed/);
  const env = { TESTSCRIPT_COLD: '1' };
  for (const { status, stdout } of [
    cli(dir, ['-cold', 'a.txtar']),
    cli(dir, ['a.txtar'], { env }),
  ]) {
    assert.equal(status, 0);
    assert.doesNotMatch(stdout, /warm/);
  }
});

test('a call that spins or floods fails alone', async (t) => {
  const dir = tempDir(t, {
    'a.txtar': 'probe calls\n! probe spin\n',
    'b.txtar': '! probe flood\n',
    'c.txtar': 'probe calls\nstdout ^1$\n',
  });
  const limits = { timeout: 3000, maxOutput: 2 ** 20, concurrency: 1 };
  const [spin, flood, next] = await runScripts({ dir, programs, ...limits });
  assert.match(spin.log, /spinning\n.*\n.*a.txtar:2: test timed out/);
  assert.match(flood.failures[0].message, /output limit/);
  assert.deepEqual([next.status, next.warnings], ['pass', []], next.log);
});

test("a call's descendants end with its script", async (t) => {
  const pids = [];
  const dir = tempDir(t, {
    'a.txtar': `probe daemon\nnote\n[linux] probe orphan\n[linux] note\n`,
    'b.txtar': 'gone\n',
  });
  const cmds = {
    note: (ts) => pids.push(Number(ts.readFile('stdout'))),
    gone: () => assert.deepEqual(pids.filter(isAlive), []),
  };
  const results = await runScripts({ dir, programs, cmds, concurrency: 1 });
  assert.deepEqual(
    results.flatMap(({ failures }) => failures),
    [],
  );
  assert.ok(pids[0] > 0);
});

test('scripts that run at once never share a call', async (t) => {
  const files = Array.from({ length: 12 }, (_, i) => [
    `s${i}.txtar`,
    `env ID=id${i}\n${`probe wait 2\nprobe env ID\nstdout '\\Aid${i}\\n\\z'\n`.repeat(5)}`,
  ]);
  const dir = tempDir(t, Object.fromEntries(files));
  const results = await runScripts({ dir, programs, concurrency: 3 });
  assert.deepEqual(
    results.flatMap(({ failures }) => failures),
    [],
  );
});

test('a module that acts on loading does so for every call', async (t) => {
  const dir = tempDir(t, {
    'banner.cjs': "console.log('banner'); exports.main = () => {};",
    'dotenv.cjs': `process.env.FROM = require('fs').readFileSync('from', 'utf8');
      exports.main = () => console.log(process.env.FROM);`,
  });
  const own = { banner: warm(`${dir}/banner.cjs`), dotenv: warm(`${dir}/dotenv.cjs`) };
  const script =
    'banner\nbanner\nnote\ndotenv\ncd b\ndotenv\nnote\n-- from --\na\n-- b/from --\nb\n';
  assert.deepEqual(await noted(t, script, { programs: own }), ['banner', 'b']);
});

test('a module with no main fails even a negated line', async (t) => {
  const dir = tempDir(t, { 'bare.mjs': 'export const other = 1;' });
  for (const cold of [false, true]) {
    const result = await runScript(t, '! bare\n', {
      programs: { bare: warm(`${dir}/bare.mjs`) },
      cold,
    });
    assert.match(result.failures[0].message, /bare is declared warm, but .* no main/);
  }
});

test('nodeOptions reach a worker, and their errors its first call', async (t) => {
  const dir = tempDir(t, {
    'preload.cjs': 'globalThis.preloaded = "yes";',
    'dotenv.cjs': 'process.env.ADDED = "added";',
    'typed.ts': 'let calls: number = 0; export const main = () => console.log(++calls);',
    'show.cjs': 'exports.main = () => console.log(globalThis.preloaded ?? process.env.ADDED);',
  });
  const show = (nodeOptions) => ({ show: { ...warm(`${dir}/show.cjs`), nodeOptions } });
  const preloading = show(['-r', `${dir}/preload.cjs`]);
  assert.deepEqual(await noted(t, 'show\nshow\nnote\n', { programs: preloading }), ['yes']);
  const adding = show(['-r', `${dir}/dotenv.cjs`]);
  assert.deepEqual(await noted(t, 'show\nshow\nnote\n', { programs: adding }), ['added']);
  const typed = { ...warm(`${dir}/typed.ts`), nodeOptions: ['--import', 'tsx'] };
  assert.deepEqual(await noted(t, 'typed\ntyped\nnote\n', { programs: { typed } }), ['2']);
  await noted(t, '! show\nstderr bad.option\n', { programs: show(['--no-such-option']) });
});

test('a preload that wraps process.emit keeps its worker, and still hears the events', async (t) => {
  const dir = tempDir(t, {
    'preload.cjs': `const { emit } = process;
      process.emit = (...args) => {
        if (args[0] === 'ping') globalThis.heard = (globalThis.heard ?? 0) + 1;
        return emit.apply(process, args);
      };`,
    'ping.cjs': "exports.main = () => { process.emit('ping'); console.log(heard); };",
  });
  const ping = { ...warm(`${dir}/ping.cjs`), nodeOptions: ['-r', `${dir}/preload.cjs`] };
  assert.deepEqual(await noted(t, 'ping\nping\nnote\n', { programs: { ping } }), ['2']);
});

test('a main that never settles ends as the real program does', async (t) => {
  const body = `async function main([how]) {
    if (how === 'rescued') return new Promise((settle) => process.once('beforeExit', settle));
    if (how === 'coded') process.exitCode = 4;
    if (how !== 'fine') await new Promise(() => {});
  }`;
  const dir = tempDir(t, {
    'esm.mjs': `export ${body}\nif (process.argv[1].endsWith('.mjs')) await main(process.argv.slice(2));`,
    'cjs.cjs': `exports.main = ${body};\nif (require.main === module) exports.main(process.argv.slice(2));`,
  });
  const script =
    '! esm stuck\nstatus 13\nesm fine\nesm rescued\n! esm coded\nstatus 4\ncjs stuck\n';
  for (const [isWarm, cold] of [
    [false, true],
    [true, true],
    [true, false],
  ]) {
    const program = (file) => ({ path: `${dir}/${file}`, warm: isWarm });
    await noted(t, script, {
      programs: { esm: program('esm.mjs'), cjs: program('cjs.cjs') },
      cold,
    });
  }
});

test('a colour flag that a module reads as it loads gets a worker of its own', async (t) => {
  const dir = tempDir(t, {
    'a.cjs': "const on = process.argv.includes('--color'); exports.main = () => console.log(on);",
  });
  const params = { programs: { a: warm(`${dir}/a.cjs`) } };
  const notes = await noted(t, 'a\nnote\na --color\nnote\na\nnote\n', params);
  assert.deepEqual(notes, ['false', 'true', 'false']);
});
