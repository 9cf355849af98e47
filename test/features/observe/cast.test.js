const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { describe, test } = require('node:test');
const { castFiles } = require('../../../build/features/observe/cast');
const { cli, tempDir } = require('../../helpers');
const { REDACTING } = require('./session');

function record(t, script, { files = {}, name = 'a.txtar' } = {}) {
  const dir = tempDir(t, { ...files, [name]: script });
  const { status } = cli(dir, ['-cast', 'out/casts', name]);
  const [file] = fs.readdirSync(path.join(dir, 'out/casts'));
  const text = fs.readFileSync(path.join(dir, 'out/casts', file), 'utf8');
  const [header, ...events] = text.trimEnd().split('\n').map(JSON.parse);
  const of = (kind) => events.filter(([, code]) => code === kind).map(([, , data]) => data);
  const shown = of('o')
    .join('')
    .replace(/\p{Cc}\[\d+m/gu, '');
  return { status, file, header, events, shown, markers: of('m') };
}

describe('-cast', { skip: process.platform === 'win32' }, () => {
  test('records commands, output and when it came, for a failure too', (t) => {
    const script = `# phase\nexec sh slow.sh\necho last\nstdout nothing
-- slow.sh --\nprintf 'one \\342\\202'; sleep 0.3; printf '\\254\\ntwo'\n`;
    const { status, file, header, events, shown } = record(t, script);
    assert.deepEqual([status, file], [1, 'a.cast']);
    const { timestamp, ...rest } = header;
    assert.deepEqual(rest, { version: 2, width: 80, height: 24, title: 'a' });
    assert.ok(Math.abs(timestamp - Date.now() / 1000) < 3600);
    assert.equal(
      shown.replaceAll('\r\n', '|'),
      '# phase|> exec sh slow.sh|one €|two|> echo last|[stdout]|last|> stdout nothing|FAIL: a.txtar:4: no match for `nothing` found in stdout|',
    );
    const times = events.map(([seconds]) => seconds);
    assert.deepEqual(
      times,
      times.toSorted((a, b) => a - b),
    );
    const timeOf = (text) => events.find(([, , data]) => data.includes(text))[0];
    assert.ok(timeOf('two') - timeOf('slow.sh') >= 0.3);
  });

  test('hides secrets, one that comes in pieces and before its variable too', (t) => {
    const script = `exec sh -c 'printf sw0rd; sleep 0.1; printf fi%s sh'\nstdout2env TOKEN
env UNUSED=hunter2\npty-run $devnull echo $UNUSED $WORK\n`;
    const { shown, events } = record(t, script, { files: REDACTING });
    assert.match(shown, /'\r\n\[redacted\]\r\n.*\n\[redacted\] \$WORK\r\n/s);
    assert.doesNotMatch(JSON.stringify(events), /fish|hunter2/);
  });

  test("keeps a terminal's size and drawing, and marks the commands in its midst", (t) => {
    const script = `pty-start -size=100x30 job sh ask.sh\nwaitmatch -screen job Name
press job a Enter\nwait job\n-- ask.sh --\nprintf '\\033[2JName: '; read x; echo "hi $x"\n`;
    const { header, shown, markers } = record(t, script);
    assert.deepEqual([header.width, header.height], [100, 30]);
    assert.ok(shown.includes('\x1b[2JName: a\r\nhi a\r\n> waitmatch -screen job Name\r\n'), shown);
    assert.deepEqual(markers.slice(0, 2), ['> waitmatch -screen job Name', '> press job a Enter']);
  });

  test("records a page without its shell's own traffic", (t) => {
    const { shown } = record(t, '```console\n$ expr 6 + 1\n7\n```\n', { name: 'a.md' });
    assert.match(shown, /^\$ expr 6 \+ 1\r\n7\r\n/);
  });

  test('fails the script if the file cannot be written', (t) => {
    const dir = tempDir(t, { 'a.txtar': 'echo\n', taken: 'mine' });
    const { status, stdout } = cli(dir, ['-cast', 'taken', 'a.txtar']);
    assert.equal(status, 1);
    assert.match(stdout, /cannot write the cast: mkdir .*taken/);
    assert.equal(cli(dir, ['-cast=', 'a.txtar']).status, 2);
  });

  test('gives every test a file of its own, inside the folder', () => {
    const files = castFiles('/casts', ['a', 'A', '../up: x', '..\\up: x', 'é'.repeat(300)]);
    assert.deepEqual(
      Array.from(files.values(), (file) => path.relative('/casts', file)),
      ['a.cast', 'A#1.cast', '.._up_ x.cast', '.._up_ x#1.cast', `${'é'.repeat(100)}.cast`],
    );
  });
});
