const assert = require('node:assert/strict');
const { test } = require('node:test');
const { tempDir } = require('../../helpers');
const { assertPassedWarm, configFor, runCounted } = require('./compare');

/** Runs a script that must pass, with `cli` as its program, and resolves to the summary. */
async function summaryOf(t, source, script, options = {}) {
  const { path = './cli.cjs', ...rest } = options;
  const dir = tempDir(t, {
    [path]: source,
    'testscript.config.cjs': configFor({ cli: { path, ...rest } }),
    'a.txtar': script,
  });
  const { scripts, summary, output } = await runCounted(dir, ['-warm', 'a.txtar']);
  assert.ok(scripts.a, output);
  assertPassedWarm(scripts.a);
  return summary;
}

const LOADS = `const file = process.cwd() + '/' + process.argv[2];
  if (process.argv[3]) import(file).then((it) => console.log(it.default));
  else console.log(require(file));`;

test('a module that changed is read again', async (t) => {
  const twice = (call, file) =>
    `cli ${call}\nstdout 1\nreplace 1 2 ${file}\ncli ${call}\nstdout 2\n`;
  const script = `${twice('a.cjs', 'a.cjs')}${twice('b.mjs import', 'b.mjs')}${twice('c.json', 'c.json')}${twice('d.cjs import', 'd.cjs')}
symlink link.cjs -> e.cjs\ncli link.cjs\ncli link.cjs import\nrm link.cjs\nsymlink link.cjs -> a.cjs
cli link.cjs\nstdout 2\ncli link.cjs import\nstdout 2
cli c\nstdout 2\ncp e.cjs c.js\ncli c\nstdout 1
-- a.cjs --\nmodule.exports = 1;\n-- b.mjs --\nexport default 1;\n-- c.json --\n1
-- d.cjs --\nmodule.exports = 1;\n-- e.cjs --\nmodule.exports = 1;\n`;
  assert.equal(await summaryOf(t, LOADS, script), 'warm: 14 calls in 1 worker');
});

test('a package.json that changed or appeared is read again', async (t) => {
  const script = `${'cli p\n'.repeat(4)}stdout index\ncp main.json p/package.json\ncli p\nstdout one
replace one two p/package.json\ncli p\nstdout two
cli q/a.js import\nstdout function\ncp type.json q/package.json\ncli q/a.js import\n! stdout function
-- main.json --\n{ "main": "one.js" }\n-- type.json --\n{ "type": "module" }
-- q/a.js --\nconsole.log(typeof require);
${['index', 'one', 'two'].map((name) => `-- p/${name}.js --\nmodule.exports = '${name}';\n`).join('')}`;
  assert.match(await summaryOf(t, LOADS, script), /^warm: 8 calls/);
});

test('an exit cuts output short, as it does in a new process', async (t) => {
  const source = "process.stdout.write('x'.repeat(8e6) + 'END'); process.exit();";
  assert.match(await summaryOf(t, source, 'cli\n! stdout END\n'), /1 retired for an exit with/);
});

test('what is in doubt runs cold, and the summary says why', async (t) => {
  const preloading = { nodeOptions: ['-r', 'node:os'] };
  assert.match(await summaryOf(t, '', 'cli\n', preloading), /1 cold for Node's option -r/);
  assert.match(await summaryOf(t, '', 'cli &\nwait\n'), /1 cold for a background job/);
  const trusting = 'env NODE_EXTRA_CA_CERTS=ca.pem\ncli\n';
  assert.match(await summaryOf(t, '', trusting), /1 cold for NODE_EXTRA_CA_CERTS/);
  assert.equal(await summaryOf(t, '', 'cli\n', { warm: false }), undefined);
  assert.equal(
    await summaryOf(t, 'console.count()', 'cli\n'.repeat(8)),
    "warm: 2 calls in 2 workers; 2 retired for the console's counters, timers or groups; 6 cold for the console's counters, timers or groups",
  );
});

test('a worker that is found unfit only at the next call was wasted too', async (t) => {
  const source = "Object.defineProperty(Math.max, 'mark', { value: 1 })";
  assert.match(
    await summaryOf(t, source, 'cli\n'.repeat(8)),
    /^warm: 3 calls in 3 workers; .*; 5 cold/,
  );
});

test('a program that has kept a worker is forgiven more that it wastes', async (t) => {
  const script = `${'cli\n'.repeat(3)}${'cli waste\n'.repeat(8)}`;
  const summary = await summaryOf(t, 'if (process.argv[2]) console.count()', script);
  assert.match(summary, /^warm: 9 calls in 6 workers; 6 retired .*; 2 cold/);
});

test('the cold calls of such a program use a compile cache that it does not see', {
  skip: !require('node:module').enableCompileCache,
}, async (t) => {
  const source = `const fs = require('fs'); const dir = require('module').getCompileCacheDir();
    console.log(process.execArgv, Object.keys(process.env), Object.keys(require.cache), module.parent); console.count();
    if (dir) console.error(fs.readdirSync(dir).length, 'cached');
    if (process.argv[2] === 'corrupt') for (const name of fs.readdirSync(dir)) fs.writeFileSync(dir + '/' + name, 'x'.repeat(999));
    if (process.argv[2] === 'remove') fs.rmSync(require('path').dirname(dir), { recursive: true });`;
  const again = (args, stderr) => `cli ${args}\ncmp stdout first\nstderr '${stderr} cached'\n`;
  const script = `cli\ncp stdout first\ncli\n${again('', 0)}${again('corrupt', 1)}${again('remove', 1)}${again('', 0)}[linux] exec sh -c 'cli "a b"'\n[linux] stderr '1 cached'\n`;
  assert.match(await summaryOf(t, source, script), /^warm: 2 calls .*; [45] cold/);
});

test('a worker that grows is replaced', async (t) => {
  const source = 'globalThis.held = Buffer.alloc(Number(process.argv[2]) * 2 ** 20, 1)';
  assert.match(
    await summaryOf(t, source, 'cli 0\ncli 450\ncli 0\n'),
    /2 workers; 1 retired for its size/,
  );
});

const TOOL = `const fs = require('fs'); const [action, ...args] = process.argv.slice(2);
  if (action === 'cat') process.stdin.pipe(process.stdout);
  if (action === 'bite') fs.readSync(0, Buffer.alloc(2));
  if (action === 'say') console.log(args.join('|')), console.error('err'), process.exitCode = 3;
  if (action === 'world') console.log(process.cwd(), process.umask().toString(8), process.env.A);
  if (action === 'trap') process.on(args[0], () => { console.log('caught'); process.exit(5); });
  if (action === 'trap' || action === 'wait') setInterval(() => {}, 1000), fs.writeFileSync('ready', String(process.pid));`;
const onLinux = { skip: process.platform !== 'linux' };
const shell = (commands, want) =>
  `exec sh run\ncmpenv stdout want\n-- run --\n${commands}\n-- want --\n${want}\n`;

test('other programs reach a worker with their streams and surroundings', onLinux, async (t) => {
  const script = shell(
    `echo piped | cli cat | cat
cli say '' 'a b' '*' 2>&1; echo $?
{ echo before; cli say mid; echo after; } >file 2>&1; cli cat <file
{ cli bite; cat; } <file | head -n 1
cli say more >>file 2>/dev/null; tail -n 1 file
mkdir sub; cd sub; umask 027; A='é =' cli world`,
    'piped\n|a b|*\nerr\n3\nbefore\nmid\nerr\nafter\nfore\nmore\n$WORK/sub 27 é =',
  );
  assert.equal(await summaryOf(t, TOOL, script), 'warm: 7 calls in 1 worker');
});

test("a Node parent's sockets reach a worker, or else a new process", onLinux, async (t) => {
  const script = `exec ${process.execPath} parent.cjs\nstdout '^one two 3 err$'\n-- parent.cjs --
    const run = (args, input) => require('child_process').spawnSync('cli', args, { input, encoding: 'utf8' });
    const { status, stderr } = run(['say']);
    console.log(run(['cat'], 'one').stdout, run(['cat'], 'two').stdout, status, stderr.trim());\n`;
  // Many systems keep one process from taking another's sockets.
  const either =
    /^warm: (3 calls in 1 worker|0 calls in 0 workers; 3 cold for a stream that is a socket)$/;
  const summary = await summaryOf(t, TOOL, script);
  t.diagnostic(summary);
  assert.match(summary, either);
});

test('signals reach a call through its launcher', onLinux, async (t) => {
  const script = shell(
    `stop() { until [ -s ready ]; do sleep 0.02; done; worker=$(cat ready); rm ready; kill -s $1 $!; wait $!; echo $?; }
cli
cli trap SIGINT & stop INT
cli wait & stop TERM
cli wait & stop KILL
while kill -0 $worker; do sleep 0.02; done`,
    'caught\n5\n143\n137',
  );
  assert.equal(
    await summaryOf(t, TOOL, script),
    'warm: 4 calls in 3 workers; 3 retired for a signal',
  );
});

test(
  'a call from another program runs cold where a worker could not be the same',
  onLinux,
  async (t) => {
    const script = shell(
      'echo in | cli cat 3>extra\n(ulimit -t 500; echo limited | cli cat)',
      'in\nlimited',
    );
    assert.match(await summaryOf(t, TOOL, script), /^warm: 0 calls in 0 workers; 2 cold/);
  },
);
