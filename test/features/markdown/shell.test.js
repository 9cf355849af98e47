// The shell never hangs a run, and nothing of it outlives its page.
const assert = require('node:assert/strict');
const { execFileSync, spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { runScripts } = require('testscript');
const { ROOT, eventually, isAlive, readOr, tempDir } = require('../../helpers');
const {
  assertFails,
  assertPasses,
  fence,
  frontMatter,
  runPage,
  savePage,
  transcript,
} = require('./pages');

/** A folder for PATH that has only these programs. */
function pathWith(t, ...programs) {
  const dir = tempDir(t);
  for (const name of programs) {
    const found = execFileSync('sh', ['-c', `command -v ${name}`], { encoding: 'utf8' }).trim();
    fs.symlinkSync(found.includes('/') ? found : `/bin/${name}`, path.join(dir, name));
  }
  return dir;
}

test('without bash, sh runs the commands', async (t) => {
  const PATH = pathWith(
    t,
    'sh',
    'cat',
    'mkdir',
    'sleep',
    'echo',
    'rm',
    'find',
    'sort',
    'env',
    'grep',
  );
  assertPasses(await runPage(t, transcript('$ echo $0', 'sh'), { env: { PATH } }));
  assertPasses(
    await runScripts({ files: path.join(ROOT, 'testdata/markdown/shell.md'), env: { PATH } }),
  );
});

const needsBash = {
  skip: spawnSync('bash', ['-c', ':']).error?.code === 'ENOENT' && 'there is no bash',
};

test('bash keeps functions, arrays and aliases when a command ends it', needsBash, async (t) => {
  const define = "$ f() { echo f; }; declare -a list=(1 '2 3'); alias a='echo a'";
  const result = await runPage(
    t,
    transcript('$ echo $0', 'bash', define, '$ exit', '$ f; a; echo "${list[1]}"', 'f', 'a', '2 3'),
  );
  assertPasses(result);
});

test('a timeout names the line, shows the output so far, and leaves time for after', async (t) => {
  const stuck = fence('console timeout=1s', '$ echo so far; sleep 1000', '$ echo not reached');
  const page = savePage(
    t,
    frontMatter('after: echo "$KEPT" > "$ROOT/after"') + transcript('$ KEPT=yes') + stuck,
  );
  const [result] = await page.run({ continueOnError: true });
  assertFails(result, 8, /^command timed out after 1s$/);
  assert.match(result.log, /\[stdout\]\nso far\nFAIL/);
  assert.equal(readOr(path.join(page.dir, 'after')), 'yes\n');
});

test("the suite's timeout holds, unless the page has its own", async (t) => {
  assert.match(
    (await runPage(t, transcript('$ sleep 1000'), { timeout: 200 })).log,
    /test timed out/,
  );
  assertPasses(
    await runPage(t, frontMatter('timeout: 100000') + transcript('$ sleep 0.1'), { timeout: 1 }),
  );
  assertFails(
    await runPage(t, frontMatter('timeout: 50') + transcript('$ sleep 1000')),
    5,
    /after 50ms/,
  );
});

test('after runs after a failure, and then the EXIT trap', async (t) => {
  const commands = transcript('$ trap \'echo trap >> "$ROOT/log"\' EXIT', '$ false');
  const page = savePage(t, frontMatter('after: echo after >> "$ROOT/log"') + commands);
  assertFails((await page.run())[0], 6, /exit status 1/);
  assert.equal(readOr(path.join(page.dir, 'log')), 'after\ntrap\n');
});

test('maxOutput is for each command, to the byte', async (t) => {
  const fits = ['$ echo 1234', '1234'];
  const limited = (...lines) =>
    runPage(t, transcript(...lines), { maxOutput: 5, continueOnError: true });
  assertPasses(await limited(...fits, ...fits));
  assertFails(
    await limited('$ echo 12345', '...'),
    2,
    /^stdout passed the output limit of 5 bytes/,
  );
  assertFails(await limited('$ yes >&2', '! ...', ...fits), 2, /^stderr passed the output limit/);
});

test('large output and a large command get through', async (t) => {
  const word = 'x'.repeat(300_000);
  assertPasses(
    await runPage(t, transcript('$ seq 500000', '1', '...', '500000', `$ echo ${word}`, word)),
  );
});

test('a shell that dies while it is idle loses no command', async (t) => {
  const hooks = frontMatter('before: echo $$ > pid', 'after: echo ran > "$ROOT/after"');
  const page = savePage(t, hooks + fence('txtar', 'kill-shell'));
  async function killShell(ts) {
    const pid = Number(ts.readFile('pid'));
    process.kill(pid, 'SIGKILL');
    await eventually(() => !isAlive(pid));
  }
  assertPasses(await page.run({ cmds: { 'kill-shell': killShell } }));
  assert.equal(readOr(path.join(page.dir, 'after')), 'ran\n');
});

test('an abort ends the shell and what it started, and leaves no file', async (t) => {
  const page = savePage(t, transcript('$ sleep 1000 &', '$ echo $$ $! > "$ROOT/pids"; sleep 1000'));
  const workdirRoot = tempDir(t);
  const controller = new AbortController();
  const running = page.run({ signal: controller.signal, workdirRoot });
  const pids = await eventually(() => /^(\d+) (\d+)\n/.exec(readOr(path.join(page.dir, 'pids'))));
  controller.abort();
  assertFails((await running)[0], 3, /aborted/);
  assert.deepEqual(pids.slice(1).filter(isAlive), []);
  assert.deepEqual(fs.readdirSync(workdirRoot), ['script-page']);
});

test('a background process outlives an exit, but not the page', async (t) => {
  const page = savePage(
    t,
    transcript('$ sleep 1000 & echo $! > "$ROOT/pid"', '$ exit', '$ kill -0 $(cat "$ROOT/pid")'),
  );
  assertPasses(await page.run());
  assert.equal(isAlive(Number(readOr(path.join(page.dir, 'pid')))), false);
});

test('quotes and spaces in the paths do no harm', async (t) => {
  const workdirRoot = path.join(tempDir(t), `it's "a" $dir`);
  const page = transcript('$ cd .tmp', '$ exit', '$ pwd; echo "$ROOT"', '[CWD]/.tmp', '[ROOT]');
  assertPasses(await runPage(t, page, { name: "o' é/page.md", workdirRoot }));
});

test('a redacted value reaches no log, even if the shell sets it', async (t) => {
  const page = transcript('$ export TOKEN=$(echo hunter2 | tr 2 3)', '$ echo "$TOKEN $KEY"');
  const result = await runPage(t, page, { redact: ['TOKEN', 'KEY'], env: { KEY: 'k[..]\\ey' } });
  assert.match(result.log, /^-\\?\[redacted\] \\?\[redacted\]/m);
  assert.doesNotMatch(JSON.stringify(result), /hunter3/);
});

test('a here-document or a final operator needs no "> " after it', async (t) => {
  const page = transcript(
    ...["$ cat >a <<'END' && echo saved", '$ x', '> y \\', '', 'END', 'saved'],
    ...['$ wc -l <a', '/ *3/'],
    ...['$ cat <<-EOF', '\tEOF2', '\tEOF', 'EOF2'],
    ...['$ cat <<EOF', '> marked', '> EOF', 'marked'],
    ...['$ echo "<<EOF"; cat <<<EOF', '<<EOF', 'EOF'],
    ...['$ echo a |', '  tr a b &&', '  echo c', 'b', 'c'],
    ...['$ echo a \\|', 'a |'],
    ...['$ # A comment |', '$ true'],
  );
  assertPasses(await runPage(t, page));
});

test('npx runs the program under test, and leaves other names to the real one', async (t) => {
  const dir = tempDir(t, {
    'tool.js': 'console.log(process.argv.slice(2).join()); process.exitCode = 3',
  });
  fs.writeFileSync(`${dir}/npx`, '#!/bin/sh\necho real "$@"\n', { mode: 0o755 });
  const page = transcript(
    ...["$ npx tool 'a b' -y", 'a b,-y', '? 3'],
    ...['$ echo $?; npx --yes tool c | cat', '3', 'c'],
    ...['$ npx -y other tool', 'real -y other tool'],
    ...['$ npx tool@2', 'real tool@2'],
  );
  const params = { programs: { tool: `${dir}/tool.js` } };
  assertPasses(await runPage(t, frontMatter(`path: ${dir}`) + page, params));
});

test('the shell goes on after a syntax error, and with its exports after an exit', async (t) => {
  const lines = [
    '$ export A=1',
    "$ echo 'unclosed",
    '...',
    '$ if then',
    '...',
    '$ exit',
    "$ sh -c 'echo $A'",
    '1',
  ];
  const { failures } = await runPage(t, transcript(...lines), { continueOnError: true });
  // The status depends on the version of bash.
  assert.deepEqual(
    failures.map(({ line, message }) => `${line} ${message.replace(/[12]/, 'N')}`),
    ['3 exit status N, expected 0', '5 exit status N, expected 0'],
  );
});
