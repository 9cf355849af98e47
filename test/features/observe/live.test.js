const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { cli, tempDir } = require('../../helpers');
const { gate, REDACTING, startCommand } = require('./session');

const LIVE = ['-v', '-p', '1'];
const count = (text, part) => text.split(part).length - 1;

describe('-v -p 1', { skip: process.platform === 'win32' }, () => {
  test('shows the log, jobs and unfinished lines as they come, and nothing twice', async (t) => {
    const script = `# start
exec sh job.sh &server&\nwaitmatch server up\nexec sh work.sh\necho built-in\nwait server
-- job.sh --\n${gate('up')}; echo up; ${gate('b')}; echo down >&2
-- work.sh --\nprintf 'in %s' $WORK; ${gate('a')}; printf ' \\033[1mand\\nout\\n'\n`;
    const run = startCommand(t, { 'a.txtar': script }, [...LIVE, 'a.txtar']);
    await run.see(/> waitmatch/);
    run.open('up');
    await run.see(/\| in \$WORK$/);
    run.open('a');
    await run.see(/> wait server\n/);
    run.open('b');
    const { status, stdout } = await run.ended;
    assert.equal(status, 0);
    assert.match(stdout, /^RUN a\n {2}\| WORK=\$WORK\n/);
    const log = stdout.slice(stdout.indexOf('  | # start'), stdout.indexOf('PASS a'));
    assert.equal(
      log.replace(/^ {2}\| /gm, ''),
      `# start\n> exec sh job.sh &server&\n> waitmatch server up\n[server stdout]\nup
> exec sh work.sh\n[stdout]\nin $WORK ␛[1mand\nout\n> echo built-in\n[stdout]\nbuilt-in
> wait server\n[server stderr]\ndown\nPASS\n`,
    );
    assert.equal(count(stdout, '# start'), 1);
  });

  test('hides a secret that comes in pieces, with other output between them', async (t) => {
    const script = `exec sh half.sh &job&\nwaitmatch job is\nexec echo between\nwait
-- half.sh --\nprintf 'it is sw0rd'; ${gate('a')}; echo fish!\n`;
    const args = [...LIVE, '-e', 'TOKEN=sw0rdfish', 'a.txtar'];
    const run = startCommand(t, { ...REDACTING, 'a.txtar': script }, args);
    await run.see(/it is \n.*> wait\n/s);
    run.open('a');
    const { stdout } = await run.ended;
    assert.match(stdout, /\| \[redacted\]!\n/);
    assert.doesNotMatch(stdout, /sw0rd|fish/);
  });

  test('hides a value that a later line spells out, and does not wait for that line', async (t) => {
    const script = `exec sh -c 'echo early sw0rdfish; ${gate('a')}'\nenv TOKEN=sw0rdfish\n`;
    const run = startCommand(t, { ...REDACTING, 'a.txtar': script }, [...LIVE, 'a.txtar']);
    await run.see(/\| early \[redacted\]\n/);
    run.open('a');
    assert.doesNotMatch((await run.ended).stdout, /sw0rd/);
  });

  const MINT = 'exec printf %s%s sw0rd fish';
  for (const [how, file, text] of [
    ['stdout2env', 'a.txtar', `${MINT}\nstdout2env TOKEN\nexec sh gated.sh\n`],
    ['waitmatch', 'a.txtar', `${MINT} &a&\nwaitmatch a '(s.*)' TOKEN\nexec sh gated.sh\n`],
    ["a project's command", 'a.txtar', `${MINT}\nlogin\nexec sh gated.sh\n`],
    [
      'a file that a page loads',
      'a.md',
      `\`\`\`console\n$ printf '%s=%s%s' TOKEN sw0rd fish >f\n$ . ./f; echo $TOKEN\n[..]
$ echo wait''ing; ${gate('a')}\nwaiting\n\`\`\`\n`,
    ],
    [
      "a page's shell",
      'a.md',
      `\`\`\`console\n$ printf '%s%s\\n' sw0rd fish | tee f\n[..]\n$ export TOKEN=$(cat f)
$ echo wait''ing; ${gate('a')}\nwaiting\n\`\`\`\n`,
    ],
  ]) {
    test(`holds output back until ${how} has made a secret of it`, async (t) => {
      const files = {
        [file]: `${text}-- gated.sh --\necho waiting; ${gate('a')}\n`,
        'testscript.config.cjs': `exports.redact = ['TOKEN'];
          exports.cmds = { login: (ts) => ts.setenv('TOKEN', ts.readFile('stdout')) };`,
      };
      const run = startCommand(t, files, [...LIVE, file]);
      await run.see(/\| waiting\n/);
      run.open('a');
      const { stdout } = await run.ended;
      assert.match(stdout, /held back until line \d has run.*\| \[redacted\]\n/s);
      assert.doesNotMatch(stdout, /sw0rdfish/);
    });
  }

  test('breaks up a command for CI that comes in pieces', async (t) => {
    const script = `exec sh a.sh\n-- a.sh --\nprintf 'x #'; ${gate('a')}; echo '#[error]no'\n`;
    const run = startCommand(t, { 'a.txtar': script }, [...LIVE, 'a.txtar']);
    await run.see(/\| x /);
    run.open('a');
    assert.match((await run.ended).stdout, /x #\\#\[error\]no/);
  });

  test('explains a failure, and keeps each script together', (t) => {
    const dir = tempDir(t, { 'a.txtar': 'exec echo one\nstdout two\n', 'b.txtar': 'echo three\n' });
    const { stdout } = cli(dir, [...LIVE, '.']);
    assert.match(stdout, /^RUN a\n.*\nFAIL a .*> 2 \| stdout two.*\nRUN b\n.*\nPASS b /s);
    assert.equal(count(stdout, '| one\n'), 1);
  });

  test('leaves stdout to a report that a program reads', (t) => {
    const dir = tempDir(t, { 'a.txtar': 'exec echo one\n' });
    const json = cli(dir, [...LIVE, '-reporter=json', 'a.txtar']);
    assert.match(JSON.parse(json.stdout)[0].log, /\[stdout\]\none\n/);
    assert.match(json.stderr, /\| one\n/);
    assert.equal(cli(dir, [...LIVE, '-reporter=plain', 'a.txtar']).stderr, '');
  });
});
