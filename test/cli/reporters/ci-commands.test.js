const assert = require('node:assert/strict');
const { test } = require('node:test');
const { SaxesParser } = require('saxes');
const { Parser: TapParser } = require('tap-parser');
const { cli, tempDir } = require('../../helpers');
const { FORGED, FORGED_NAME, FORGING, assertNoForgery } = require('../../suite/report/forgeries');

const options = { skip: process.platform === 'win32' && 'Windows allows no such file names' };

function report(t, reporter) {
  const config = `exports.cmds = ${FORGING.cmds};
    exports.name = ${JSON.stringify(FORGED)};
    const timer = setInterval(() => {
      if (!globalThis.hasFailedOnce) return;
      clearInterval(timer);
      throw new Error(exports.name);
    }, 1);`;
  const files = { ...FORGING.files, 'testscript.config.js': config, 'z.txtar': 'sleep 20ms\n' };
  const dir = tempDir(t, files);
  const args = [`-reporter=${reporter}`, '-v', '-u', '-work', '-retries=1', '-p=1', '*.txtar'];
  const ended = cli(dir, args, { env: { TMPDIR: dir } });
  assert.equal(ended.status, 1, ended.stderr);
  return ended;
}

for (const reporter of ['pretty', 'dots']) {
  test(`${reporter} lets no text start a line or give CI an order`, options, (t) => {
    const { stdout, stderr } = report(t, reporter);
    assertNoForgery(stdout + stderr);
    assert.match(
      stdout,
      /^ {2}\.\/::error::forged #\\#\[error\]forged␊PASS forged fails.txtar:1: x$/m,
    );
    assert.match(stdout, /^ {2}warning: flaky.txtar:1: flaky.* x\n {2}\| ::error::forged$/m);
  });
}

test("github's only orders are its own", options, (t) => {
  const { stdout, stderr } = report(t, 'github');
  const own = /^::(?:error|warning) (?:file=[^:,\n]+,(?:line=\d+,)?)?title=[^:,\n]+::/gm;
  assert.equal(stdout.match(own).length, 3);
  assertNoForgery(stdout.replace(own, 'annotation: ') + stderr);
});

test("plain's standard output is Go's, and its standard error is safe", options, (t) => {
  const { stdout, stderr } = report(t, 'plain');
  assert.ok(stdout.includes(FORGED));
  assertNoForgery(stderr);
});

test('json gives no orders and loses nothing', options, (t) => {
  const { stdout, stderr } = report(t, 'json');
  assertNoForgery(stdout + stderr);
  const [{ name, failures }] = JSON.parse(stdout);
  assert.deepEqual([name, failures[0].message], [`${FORGED_NAME} fails`, FORGED]);
});

test('tap gives no orders and loses nothing', options, (t) => {
  const { stdout, stderr } = report(t, 'tap');
  assertNoForgery(stdout + stderr);
  const [, point] = TapParser.parse(stdout).find(([kind]) => kind === 'assert');
  assert.equal(point.diag.message, FORGED);
});

test('junit gives no orders, and keeps them as text', options, (t) => {
  const { stdout, stderr } = report(t, 'junit');
  assertNoForgery(stdout + stderr);
  let text = '';
  const parser = new SaxesParser();
  parser.on('text', (part) => {
    text += part;
  });
  parser.write(stdout).close();
  assert.ok(text.includes(FORGED.slice(FORGED.indexOf('\nPASS'))));
});
