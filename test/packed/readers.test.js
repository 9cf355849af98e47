// What other programs make of the packed command's reports. `prove` comes with Perl.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');
const { describe, it } = require('node:test');
const { Parser: TapParser } = require('tap-parser');
const { cleanEnv, tempDir } = require('../helpers');
const { binary, install } = require('./install');

describe('TAP', () => {
  const testscript = binary(install([]), 'testscript');

  function read(t, files) {
    const options = { cwd: tempDir(t, files), env: cleanEnv(), encoding: 'utf8' };
    const { stdout } = spawnSync(testscript, ['-reporter=tap', '.'], options);
    fs.writeFileSync(path.join(options.cwd, 'report.tap'), stdout);
    const proved = spawnSync('prove', ['--exec', 'cat', 'report.tap'], options);
    assert.ok(proved.status > 0, String(proved.error ?? proved.stdout));
    return { events: TapParser.parse(stdout), summary: proved.stdout + proved.stderr };
  }

  it('loses no result in prove, and no text in a YAML reader, after a long log', (t) => {
    const text = 'a "line" of 日本語\n'.repeat(10_000);
    const { events, summary } = read(t, {
      'testscript.config.js': "exports.cmds = { fail: (ts) => ts.fatal(ts.readFile('stdout')) };",
      'a.txt': `exec cat text\nfail\n-- text --\n${text}`,
      'b.txt': 'exists .\n',
      'c.txt': 'exists nothing\n',
    });
    assert.match(summary, /Tests: 3 Failed: 2\)\n +Failed tests: +1, 3\n/);
    assert.doesNotMatch(summary, /Parse errors|recursion limit/);
    const [, { diag }] = events.find(([kind]) => kind === 'assert');
    assert.ok(diag.log.includes(text));
    assert.equal(diag.message, text);
  });

  it('fails in prove for an error outside any script', (t) => {
    const { summary } = read(t, {
      'testscript.config.js': `exports.setup = require('node:async_hooks').AsyncResource.bind(() => {
        setImmediate(() => { throw new Error('astray'); });
      });`,
      'a.txt': 'sleep 1ms\n',
    });
    assert.match(summary, /Bailout called.*astray/);
  });
});
