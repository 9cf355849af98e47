const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { describe, test } = require('node:test');
const { CLI, ROOT, cleanEnv, tempDir } = require('../../../helpers');

const onLinux = { skip: process.platform !== 'linux' };

/** Runs the command under a limit on open files. Nothing may crash, or stay in the temporary folder. */
function limited(t, limit, files, ...flags) {
  const [cwd, TMPDIR] = [tempDir(t, files), tempDir(t)];
  const command = ['-c', `ulimit -n ${limit}; exec "$@"`, 'sh', process.execPath, CLI, ...flags];
  const ended = spawnSync('sh', command, {
    cwd,
    env: cleanEnv({ TMPDIR }),
    encoding: 'utf8',
    timeout: 200_000,
  });
  assert.deepEqual([ended.stderr, fs.readdirSync(TMPDIR)], ['', []], ended.stdout);
  return ended;
}

const copies = (count, ending, text) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`${index}${ending}`, text]));

describe('with too few descriptors, scripts wait their turn', onLinux, () => {
  const kinds = {
    programs: [48, '.txt', 'stdin in\nexec cat\nexec sleep 0.02\n-- in --\nx\n'],
    jobs: [128, '.txt', `${'exec sleep 600 &\n'.repeat(12)}exec sleep 0.02\n`],
    terminals: [64, '.txt', 'pty-start a sleep 600\npty-run $devnull sleep 0.02\n'],
    pages: [64, '.md', '```console\n$ sleep 0.02; echo x\nx\n```\n'],
  };
  for (const [kind, [limit, ending, text]] of Object.entries(kinds)) {
    test(`${kind}, with ${limit}`, (t) => {
      const files = copies(12, ending, text);
      const { status, stdout } = limited(t, limit, files, '-p', '64', ...Object.keys(files));
      assert.equal(status, 0, stdout);
      assert.match(stdout, /12 passed/);
    });
  }

  /** The eldest takes most descriptors and plays `then`, while a younger one wants a program. */
  function withEldestAhead(t, then) {
    const files = {
      'testscript.config.cjs': `const fs = require('fs'); const stop = new AbortController();
        const [taken, noted] = [[], []];
        const free = () => taken.splice(0).forEach((fd) => fs.closeSync(fd));
        process.on('exit', () => console.log('order:', ...noted));
        module.exports = { signal: stop.signal, cmds: {
          hog(ts) { while (taken.length < 130) taken.push(fs.openSync('/dev/null')); ts.defer(free); },
          async 'after-hog'() { while (!taken.length) await require('timers/promises').setTimeout(5); },
          note: (ts) => void noted.push(ts.name),
          abort: () => stop.abort(),
        } };`,
      'a.txt': `exec true\nhog\nexec sleep 0.2\nnote\n${then}`,
      'b.txt': 'after-hog\nexec true\nnote\n',
    };
    return limited(t, 256, files, '-p', '2', 'a.txt', 'b.txt').stdout;
  }

  test('half are kept for the eldest', (t) => {
    assert.match(withEldestAhead(t, ''), /2 passed.*^order: a b$/ms);
  });

  test('an interrupt ends the wait', (t) => {
    assert.match(withEldestAhead(t, 'abort\n'), /b\.txt:2: .*^order: a$/ms);
  });

  test('one that needs more than there are fails, whatever its prefix, and alone', (t) => {
    const files = {
      ...copies(6, '.txt', 'exec true\n'),
      '3.txt': '? exec sleep 600 &\n'.repeat(60),
    };
    const { stdout } = limited(t, 96, files, '-p', '64', '.');
    assert.match(stdout, /3\.txt:\d+: .*too many open files/);
    assert.match(stdout, /5 passed, 1 failed/);
  });

  test("clean-up survives a project's command that takes them all", (t) => {
    const hog = `() => { try { for (;;) taken.push(fs.openSync('/dev/null')); } catch {} }`;
    const files = {
      'testscript.config.cjs': `const fs = require('fs'); const taken = [];
        process.prependListener('exit', () => taken.forEach((fd) => fs.closeSync(fd)));
        module.exports = { cmds: { hog: ${hog} } };`,
      'a.txt': 'exec sleep 600 &\nhog\n! exec false\n',
    };
    const { status, stdout } = limited(t, 64, files, 'a.txt');
    assert.equal(status, 1);
    assert.match(stdout, /a\.txt:3: .*too many open files/);
  });
});

test('400 scripts run with 256 descriptors, and leak none', onLinux, (t) => {
  const withInput = 'stdin in\nexec cat\nexec true &\n! exec ./absent\n-- in --\nx\n';
  const scripts = Array.from({ length: 400 }, (_, i) => [
    `${i}.txt`,
    i % 5 ? 'exec true\n' : withInput,
  ]);
  const dir = tempDir(t, Object.fromEntries(scripts));
  const program = `const { runScripts } = require(${JSON.stringify(ROOT)});
    const open = () => fs.readdirSync('/proc/self/fd').length;
    runScripts({ files: '0.txt' }).then(async () => {
      const before = open();
      const results = await runScripts({ dir: '.', concurrency: 16 });
      console.log(results.filter((result) => result.status === 'pass').length, open() - before);
    });`;
  const limited = ['-c', 'ulimit -n 256; exec "$0" -e "$1"', process.execPath, program];
  const { stdout, stderr } = spawnSync('sh', limited, {
    cwd: dir,
    env: cleanEnv(),
    encoding: 'utf8',
  });
  assert.equal(stdout, '400 0\n', stderr);
});
