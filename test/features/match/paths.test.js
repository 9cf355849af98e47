const assert = require('node:assert/strict');
const { test } = require('node:test');
const { matches, revised } = require('./helpers');

const POSIX = { cwd: '/tmp/two wörds', root: '/app' };
const WINDOWS = { cwd: 'C:\\Temp\\a b', root: 'D:\\app', platform: 'win32' };

for (const [options, line, written] of [
  [
    POSIX,
    '/app /app/x "/app" /app. /app:1 -I/app .../app/',
    '[ROOT] [ROOT]/x "[ROOT]" [ROOT]. [ROOT]:1 -I[ROOT] ...[ROOT]/',
  ],
  [POSIX, '/apples /app-data /app.js /app_2 /appé /app~', undefined],
  [POSIX, '/srv/app ./app ../app ~/app src/app http://host/app http://app/x', undefined],
  [POSIX, '/apples and /app', '/apples and [ROOT]'],
  [POSIX, 'in /tmp/two wörds-2', 'in [..]-2'],
  [POSIX, 'file:///tmp/two%20w%C3%B6rds/a.mjs:1', 'file://[CWD]/a.mjs:1'],
  [POSIX, 'file:/tmp/two%20w%c3%b6rds file:///app', 'file:[CWD] file://[ROOT]'],
  [POSIX, 'file:///tmp/two wörds', 'file://[CWD]'],
  [WINDOWS, 'C:\\Temp\\a b\\out\\x.js and a\\b', '[CWD]/out/x.js and a\\b'],
  [WINDOWS, 'c:/Temp/a b/out', '[CWD]/out'],
  [WINDOWS, '{"dir":"D:\\\\app\\\\x"}', '{"dir":"[ROOT]/x"}'],
  [WINDOWS, 'file:///C:/Temp/a%20b/x', 'file://[CWD]/x'],
  [WINDOWS, 'D:\\apples', undefined],
]) {
  test(`${line} is written as ${written ?? 'it is'}`, () => {
    assert.deepEqual(revised([], [line], options), [written ?? line]);
    assert.ok(matches([written ?? line], [line], options));
  });
}

test('on Windows a path from [CWD] matches with either slash, and no other text does', () => {
  for (const [want, line, expected] of [
    ['[CWD]/a/[..]/c.txt', 'C:\\Temp\\a b\\a\\b\\c.txt', true],
    ['[CWD]\\a', 'C:/Temp/a b/a', true],
    ['[CWD]/a b/c', 'C:\\Temp\\a b\\a b\\c', false],
    ['a/b [CWD]', 'a\\b C:\\Temp\\a b', false],
  ]) {
    assert.equal(matches([want], [line], WINDOWS), expected, want);
  }
  assert.ok(!matches(['[ROOT]/a'], ['/app\\a'], POSIX));
});

test('only a URL may be percent-encoded', () => {
  assert.ok(!matches(['[CWD]'], ['/tmp/two%20wörds'], POSIX));
});
