const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { Screen } = require('../../../build/features/terminal/screen');

const { signal } = new AbortController();

function open(columns = 20, rows = 4) {
  const replies = [];
  return { screen: new Screen({ columns, rows }, (reply) => replies.push(`${reply}`)), replies };
}

async function draw(output, ...size) {
  const { screen } = open(...size);
  screen.receive(Buffer.from(output));
  await screen.catchUp(signal);
  return screen;
}

test('however output is cut up, it draws the same and each query is answered once', async () => {
  const output = Buffer.from(
    'ab\x1b[31m→\x1b[0m\x1b[6n\r\n日本\x1b[?2004$p\x1b]10;?\x1b\\\x1bP$qr\x1b\\ x \x1b[>c',
  );
  const cuts = fc.uniqueArray(fc.nat(output.length)).map((all) => all.sort((a, b) => a - b));
  const property = fc.asyncProperty(cuts, async (at) => {
    const { screen, replies } = open();
    for (const [index, start] of [0, ...at].entries()) {
      screen.receive(output.subarray(start, at[index]));
    }
    await screen.catchUp(signal);
    assert.equal(screen.text(), 'ab→\n日本 x\n');
    assert.equal(replies.length, 5);
    assert.equal(replies[0], '\x1b[1;4R');
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test('a query that comes a byte at a time is answered without anybody looking', () => {
  for (const query of ['[6n', '[5n', '[c', '[>c', '[?25$p', '[18t', ']11;?\x07', 'P$qr\x1b\\']) {
    const { screen, replies } = open();
    for (const byte of Buffer.from(`text\x1b${query}`)) screen.receive(Buffer.of(byte));
    assert.equal(replies.length, 1, query);
  }
});

test("a test runner's fake timers do not stop the drawing", async (t) => {
  t.mock.method(globalThis, 'setTimeout', () => 0);
  assert.equal((await draw('shown')).text(), 'shown\n');
});

test('a frame that the program holds back is not complete until it says so, or ends', async () => {
  const screen = await draw('\x1b[?2026hhalf');
  assert.equal(screen.isMidFrame, true);
  screen.close();
  assert.equal(screen.isMidFrame, false);
  assert.equal((await draw('\x1b[?2026hwhole\x1b[?2026l')).isMidFrame, false);
});

test('an emoji takes two columns, as programs assume', async () => {
  assert.equal((await draw('🚀\x1b[3Gx')).text(), '🚀x\n');
  assert.equal((await draw('✅✅✅', 4)).text(), '✅✅\n✅\n');
  assert.equal((await draw('e\u0301✔\x1b[3Gx')).text(), 'e\u0301✔x\n');
});

test('a sequence that asks for endless work is ignored', async () => {
  const endless = [...'@ABCDEFGILMPSTXZabde'].map((final) => `\x1b[2147483647${final}`).join('');
  assert.equal((await draw(`x${endless}\x1b[2J\x1b[Ha\x1b[2b`)).text(), 'aaa\n');
});

test('drawing a flood ends when the script does', async () => {
  const { screen } = open();
  const chunk = Buffer.from('y\r\n'.repeat(1000));
  for (let count = 0; count < 50_000; count++) screen.receive(chunk);
  const controller = new AbortController();
  const drawing = screen.catchUp(controller.signal);
  controller.abort(new Error('timed out'));
  await assert.rejects(drawing, /timed out/);
});
