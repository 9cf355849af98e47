const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { pathToFileURL } = require('node:url');
const fc = require('fast-check');
const { runScripts } = require('testscript');
const { commands } = require('testscript/commands');
const { CLI, cleanEnv, cli, runScript, startNode, tempDir } = require('../../helpers');
const { afterUpdate, update } = require('./helpers');

const SIMPLE = 'echo new\ncmp stdout want\n-- want --\nold\n';

test('only the section that differs changes', async (t) => {
  const frame = (want) =>
    `echo new\r\ncmp stdout ./d/want\n--  a  --\n\n--\t d/x --\n-- d/want --\r\n${want}-- z --\nend`;
  const { text, log, file, updated, warnings } = await update(t, frame('old\n\n'));
  assert.equal(text, frame('new\n'));
  assert.deepEqual([log, updated, warnings], [`PASS\n${file} updated\n`, true, []]);
});

test('a last marker with no newline gets one', async (t) => {
  assert.equal(
    (await update(t, 'echo a\ncmp stdout w\n-- w --')).text,
    'echo a\ncmp stdout w\n-- w --\na\n',
  );
});

test('what matched before a failure is still updated', async (t) => {
  const { status, text } = await update(t, 'echo new\ncmp stdout w\nexists nothing\n-- w --\n');
  assert.deepEqual([status, text.endsWith('-- w --\nnew\n')], ['fail', true]);
});

test('negated and forgiven comparisons, and files made by the script, are not updated', async (t) => {
  const script =
    'echo new\n! cmp stdout w\n? cmp stdout w\ncp w copy\ncmp stdout copy\n-- w --\nold\n';
  const { text, failures, hints } = await update(t, script);
  assert.deepEqual([text, failures[0].line], [script, 5]);
  assert.match(hints[0], /copy is not a file of the script's archive/);
});

test('a section stays quoted and trimmed if the script undoes that', async (t) => {
  const { text, warnings } = await update(
    t,
    "unquote w\ntrimnl w\nexec printf 'a\\nb'\ncmp stdout w\n-- w --\n>old\n",
  );
  assert.deepEqual([text.split('-- w --\n')[1], warnings], ['>a\n>b\n', []]);
});

test('a warning names the line to add, with which the script passes', async (t) => {
  const { text, warnings } = await update(
    t,
    "exec printf '\\055- a --\\nb'\ncmp stdout w\n-- w --\n",
  );
  const lines = warnings.map((warning) => /:2: w is updated, but .* add "(.*)"/.exec(warning)[1]);
  assert.deepEqual(lines, ['unquote w', 'trimnl w']);
  assert.equal((await runScript(t, `${lines.join('\n')}\n${text}`)).status, 'pass');
});

test('a warning tells when the old content mattered elsewhere', async (t) => {
  const scripts = {
    'another command read': ['echo new\ncmp stdout w\ngrep old w\n', 'cat w w\ncmp stdout w\n'],
    'the script changes it': ['replace old older w\necho new\ncmp stdout w\n'],
    'refers to ${WORK}: compare it with cmpenv': ['exec pwd\ncmp stdout w\n'],
  };
  for (const [warning, commands] of Object.entries(scripts)) {
    for (const lines of commands) {
      const { warnings } = await update(t, `${lines}-- w --\nold\n`);
      assert.ok(warnings.join().includes(warning), `${lines}${warnings}`);
    }
  }
});

test("a program's read of the old content is seen too", async (t) => {
  const probe = path.join(tempDir(t, { probe: 'x' }), 'probe');
  fs.utimesSync(probe, 0, new Date());
  fs.readFileSync(probe);
  if (fs.statSync(probe).atimeMs === 0) return t.skip('the file system records no access times');
  const { warnings } = await update(t, "exec sh -c 'cat * *'\ncmp stdout w\n-- w --\nold\n");
  assert.match(warnings[0], /another command read its old content/);
});

test('two comparisons may agree on a section, but not differ', async (t) => {
  const script = (a, b) => `echo ${a}\ncmp stdout w\necho ${b}\ncmp stdout w\n-- w --\nold\n`;
  assert.match((await update(t, script('new', 'new'))).text, /-- w --\nnew\n$/);
  for (const pair of [
    ['one', 'two'],
    ['old', 'new'],
    ['new', 'old'],
  ]) {
    const { text, failures } = await update(t, script(...pair));
    assert.equal(text, script(...pair));
    assert.match(failures[0].message, /lines 2 and 4 want different contents/);
  }
});

test('cmpenv keeps the variables of lines that still match', async (t) => {
  const script = `exec printf '%s\\n' 'new $5' $TWO 'hi ada' $WORK/a '$WORK'\ncmpenv stdout w\n-- w --\n`;
  const { text } = await update(t, `${script}hi $NAME\n$TWO\ngone $NAME\n`, {
    env: { NAME: 'ada', TWO: '1\n2' },
  });
  assert.equal(text, `${script}new $$5\n$TWO\nhi $NAME\n$WORK/a\n$$WORK\n`);
});

test('one template can serve comparisons with different variables', async (t) => {
  const round = (name) => `env N=${name}\nexec printf '%s\\n' $N new\ncmpenv stdout w\n`;
  assert.match(
    (await update(t, `${round('a')}${round('b')}-- w --\n$N\nold\n`)).text,
    /-- w --\n\$N\nnew\n$/,
  );
});

test('a redacted value becomes a reference to its variable', async (t) => {
  const params = { env: { TOKEN: 'hunter2' }, redact: ['TOKEN'] };
  const withEnv = await update(t, 'echo key=$TOKEN\ncmpenv stdout w\n-- w --\n', params);
  assert.deepEqual([withEnv.text.endsWith('\nkey=${TOKEN}\n'), withEnv.warnings], [true, []]);
  const late = await update(
    t,
    "exec printf 'hunter%s\\n' 2\ncmp stdout w\nstdout2env TOKEN\n-- w --\n",
    { redact: ['TOKEN'], cmds: commands },
  );
  assert.ok(late.text.endsWith('-- w --\n${TOKEN}\n'), late.text);
  const plain = await update(t, 'echo key=$TOKEN\ncmp stdout w\n-- w --\n', params);
  assert.doesNotMatch(plain.text, /hunter2/);
  assert.match(plain.warnings[0], /compare it with cmpenv/);
});

test('an update keeps the encoding', async (t) => {
  const encodings = [
    (text) => Buffer.from(`\ufeff${text}`),
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
  ];
  const script = SIMPLE.replace('new', 'né😀');
  for (const encode of encodings) {
    assert.deepEqual(
      (await update(t, encode(script))).saved,
      encode(script.replace('old', 'né😀')),
    );
  }
  const binary = encodings[1]("exec printf '\\377\\n'\ncmp stdout w\n-- w --\n");
  const { saved, log } = await update(t, binary);
  assert.deepEqual(saved, binary);
  assert.match(log, /cannot update script: .*UTF-16/);
});

test('an update keeps the mode and follows a link', async (t) => {
  const dir = tempDir(t, { 'real/script': SIMPLE });
  fs.chmodSync(`${dir}/real/script`, 0o751);
  fs.symlinkSync('real/script', `${dir}/link.txtar`);
  await runScripts({ dir, updateScripts: true });
  assert.ok(fs.lstatSync(`${dir}/link.txtar`).isSymbolicLink());
  assert.equal(fs.statSync(`${dir}/real/script`).mode & 0o777, 0o751);
  assert.equal(fs.readFileSync(`${dir}/real/script`, 'utf8'), SIMPLE.replace('old', 'new'));
  assert.deepEqual(fs.readdirSync(`${dir}/real`), ['script']);
});

test('a script that was edited meanwhile is left as edited', async (t) => {
  const cmds = { edit: (ts) => fs.appendFileSync(ts.file, 'edit\n') };
  const { text, log } = await update(t, `edit\n${SIMPLE}`, { cmds });
  assert.equal(text, `edit\n${SIMPLE}edit\n`);
  assert.match(log, /changed on disk/);
});

test('a write that runs out of room leaves the old script', (t) => {
  // The output comes through a pipe, so only the update meets the limit on file size.
  const script = 'exec seq 100000\ncmp stdout want\n-- want --\nold\n';
  const dir = tempDir(t, { 'a.txt': script });
  const limited = [
    '-c',
    'ulimit -f 20; trap "" XFSZ; exec "$@"',
    'sh',
    process.execPath,
    CLI,
    '-u',
    'a.txt',
  ];
  const { status, stdout } = spawnSync('sh', limited, {
    cwd: dir,
    env: cleanEnv(),
    encoding: 'utf8',
  });
  assert.equal(status, 1);
  assert.match(stdout, /cannot update script: write a.txt: file too large/);
  assert.equal(fs.readFileSync(`${dir}/a.txt`, 'utf8'), script);
  assert.deepEqual(fs.readdirSync(dir), ['a.txt']);
});

test('an update killed at any of its steps leaves the old script or the new', async (t) => {
  for (const step of ['writeFileSync', 'fchmodSync', 'fsyncSync', 'renameSync', 'rmSync']) {
    const dir = tempDir(t, {
      'a.txt': SIMPLE,
      'die.js': `require('fs').${step} = () => process.kill(process.pid, 'SIGKILL');`,
    });
    const { signal } = await startNode(dir, ['-r', './die.js', CLI, '-u', 'a.txt'], {
      TMPDIR: tempDir(t),
    }).ended;
    assert.equal(signal, 'SIGKILL');
    assert.equal(
      fs.readFileSync(`${dir}/a.txt`, 'utf8'),
      step === 'rmSync' ? SIMPLE.replace('old', 'new') : SIMPLE,
    );
    assert.equal(cli(dir, ['-list', '.']).stdout, 'a.txt\n');
  }
});

test('any output is either stored so that the next run passes, or warned about', async (t) => {
  const piece = fc.constantFrom(
    'a',
    '\n',
    '\r\n',
    '\r',
    '-- x --',
    '>',
    '$',
    '$A',
    '${',
    '}',
    '\xff',
    'one',
    ' WORK/',
  );
  const text = fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join(''));
  const preparation = fc.constantFrom('', 'unquote w\n', 'trimnl w\n', 'unquote w\ntrimnl w\n');
  const property = fc.asyncProperty(
    text,
    preparation,
    fc.constantFrom('cmp', 'cmpenv'),
    async (output, prepare, compare) => {
      const cmds = {
        emit: (ts) => ts.stdout.write(Buffer.from(output.replaceAll('WORK', ts.workDir), 'latin1')),
      };
      const script = `${prepare}emit\n${compare} stdout w\nexists z\n-- w --\n>old\n>$A\n-- z --\n`;
      const { status, warnings, log } = await update(t, script, { cmds, env: { A: 'one' } });
      assert.equal(status, 'pass', log);
      if (compare === 'cmpenv' && prepare === 'unquote w\ntrimnl w\n')
        assert.deepEqual(warnings, []);
    },
  );
  await fc.assert(property, { seed: 20, numRuns: 200 });
});

test('of two sections with one name, only the one that the script sees changes', async (t) => {
  const script = (want) => `echo new\ncmp stdout w\n-- w --\nshadowed\n-- w --\n${want}\n`;
  assert.equal((await update(t, script('old'))).text, script('new'));
});

test('$WORK stands for whole paths only', async (t) => {
  const whole = "echo $WORK. -I$WORK/a x=$WORK:$WORK '('$WORK')'\ncmpenv stdout w\n-- w --\n";
  assert.equal((await update(t, whole)).text, `${whole}$WORK. -I$WORK/a x=$WORK:$WORK ($WORK)\n`);
  for (const word of ['${WORK}b', '$WORK-2', '$WORK.bak', '/mnt$WORK']) {
    const { text, warnings } = await update(t, `echo ${word}\ncmpenv stdout w\n-- w --\n`, {
      confirmUpdates: false,
    });
    assert.doesNotMatch(text.split('-- w --')[1], /WORK/);
    assert.match(warnings[0], /a temporary path that is not \$WORK or below it/);
  }
});

test("the work directory's URL is stored as a variable too", async (t) => {
  const cmds = { url: (ts) => ts.stdout.write(`${pathToFileURL(ts.mkAbs('main.mjs'))}\n`) };
  for (const [name, compare, stored] of [
    ['plain', 'cmpenv', 'file://$WORK'],
    ['two wörds', 'cmpenv', '${WORK@URL}'],
    ['two wörds', 'cmpmatch', 'file://[CWD]'],
  ]) {
    const dir = tempDir(t, { [`${name}.txtar`]: `url\n${compare} stdout w\n-- w --\n` });
    const [result] = await runScripts({ dir, cmds, updateScripts: true });
    const { text, warnings } = await afterUpdate(result, { cmds });
    assert.deepEqual([text.split('\n').at(-2), warnings], [`${stored}/main.mjs`, []]);
  }
});

test('a script with CRLF gets LF only with a warning, and where it matters', async (t) => {
  const crlf = (text) => text.replaceAll('\n', '\r\n');
  const exact = await update(t, crlf(SIMPLE));
  assert.match(exact.warnings[0], /want is updated, but its lines end in LF, and .* in CRLF/);
  const script = `echo 1\ncmpmatch stdout a\ncmpmatch stdout b\ncmpenvJSON stdout c\n-- a --\n`;
  const loose = await update(t, crlf(`${script}old\n`), { cmds: commands });
  assert.deepEqual(
    [loose.text, loose.warnings],
    [crlf(`${script}1\n-- b --\n1\n-- c --\n1\n`), []],
  );
});

test('a CRLF script whose last line has no end gets no LF', async (t) => {
  const head = 'echo 1\r\ncmpmatch stdout new\r\ncmpmatch stdout last\r\n';
  for (const last of ['-- last --', '-- last --\r\n1']) {
    const { text } = await update(t, head + last);
    assert.equal(text.replace(/\r\n/g, '|').match(/\n/), null, text);
  }
});

test('an update says why it leaves a comparison alone', async (t) => {
  for (const [lines, hint] of [
    ['cmpregex stdout w', /cmpregex cannot be updated/],
    ['echo old\n! cmp stdout w', /leaves "! cmp" alone/],
    ['rm w\ncmp stdout w', /has removed or moved w/],
    ['cp w x\ncmpmatch stdout x', /x is not a file of the script's archive/],
    ['cp stdout x\necho 2\ncmpenvJSON stdout x', /x is not a file of the script's archive/],
  ]) {
    const { hints, updated } = await update(t, `echo 1\n${lines}\n-- w --\nold\n`, {
      cmds: commands,
    });
    assert.match(hints.join('\n'), hint);
    assert.equal(updated, false);
  }
});

test("a project's own comparison can be updated", async (t) => {
  const cmpupper = (ts, _neg, [got, want]) => {
    const content = ts.readFile(got).toUpperCase();
    if (!ts.updateGolden(got, want, content) && content !== ts.readFile(want)) ts.fatal('differ');
  };
  const script = 'echo new\ncmpupper stdout a\ncmpupper stdout b\n-- a --\n';
  assert.equal((await runScript(t, script, { cmds: { cmpupper } })).status, 'fail');
  const { text, warnings } = await update(t, script, { cmds: { cmpupper } });
  assert.deepEqual([text, warnings], [`${script}NEW\n-- b --\nNEW\n`, []]);
});
