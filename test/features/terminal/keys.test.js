const assert = require('node:assert/strict');
const readline = require('node:readline');
const { PassThrough } = require('node:stream');
const { test } = require('node:test');
const { parseKey } = require('../../../build/features/terminal/keys');

/** The key that Node's own decoder takes the bytes for. */
function decode(bytes) {
  const stream = new PassThrough();
  readline.emitKeypressEvents(stream);
  return new Promise((resolve) => {
    stream.on('keypress', (_text, { ctrl, meta, shift, name }) =>
      resolve([ctrl && 'ctrl', meta && 'alt', shift && 'shift', name].filter(Boolean).join('-')),
    );
    stream.write(bytes);
  });
}

test("Node's readline recognises every key, in both modes", async () => {
  const named = 'Up Down Left Right Home End Insert Delete PageUp PageDown'.split(' ');
  const all = [...named, ...Array.from({ length: 12 }, (_, index) => `F${index + 1}`)];
  const held = ['', 'Ctrl-', 'Alt-', 'Shift-', 'Ctrl-Alt-Shift-'];
  const others = 'Return Tab Shift-Tab Space Backspace a Shift-a Ctrl-C Alt-b'.split(' ');
  for (const name of [...held.flatMap((keys) => all.map((key) => keys + key)), ...others]) {
    const { normal, application } = parseKey(name);
    assert.equal(await decode(normal), name.toLowerCase());
    assert.equal(await decode(application), name.toLowerCase());
  }
});

test('only the cursor keys depend on the mode', () => {
  assert.deepEqual(parseKey('Home'), { normal: '\x1b[H', application: '\x1bOH' });
  assert.deepEqual(parseKey('F1'), { normal: '\x1bOP', application: '\x1bOP' });
});

test('names take any case and other spellings, and a character is itself', () => {
  const spellings = {
    ...{ enter: '\r', ESC: '\x1b', ArrowUp: '\x1b[A', 'control+c': '\x03', 'Ctrl-Space': '\0' },
    ...{ 'Ctrl-[': '\x1b', Q: 'Q', '-': '-', '+': '+', 'Alt--': '\x1b-', é: 'é', '🙂': '🙂' },
  };
  for (const [name, bytes] of Object.entries(spellings)) assert.equal(parseKey(name).normal, bytes);
});

test('what is no key is refused', () => {
  for (const name of ['', 'Ctrl-', 'Ctrl', 'F13', 'constructor', 'Hyper-a', 'yes']) {
    assert.throws(() => parseKey(name), /^Error: unknown key/, name);
  }
  for (const name of ['Ctrl-1', 'Shift-Enter', 'Ctrl-Shift-a', 'Ctrl-é']) {
    assert.throws(() => parseKey(name), /no code for the key/, name);
  }
});
