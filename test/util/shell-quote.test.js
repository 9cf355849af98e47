const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const { test } = require('node:test');
const fc = require('fast-check');
const { shellQuote } = require('../../build/util/shell-quote');

const ASCII = Array.from({ length: 127 }, (_, code) => String.fromCharCode(code + 1));
const PIECES = [...'\'"!\\$`\n ~=#*à日', 'a', 'C:', '{a,b}', '!!', '$HOME', '\u00a0'];
const mixed = fc.array(fc.constantFrom(...PIECES), { maxLength: 5 }).map((it) => it.join(''));
const WORDS = ['', ...ASCII, ...fc.sample(mixed, { seed: 1, numRuns: 2000 })];

// A page may turn on history expansion, under which `!` is special between double quotes.
for (const [shell, prelude] of [
  ['sh', ':'],
  ['bash', ':'],
  ['bash', 'set -o history -H'],
]) {
  test(`${shell} reads every word back as an argument and as a value, after "${prelude}"`, () => {
    const lines = WORDS.map((word) => shellQuote(word)).map(
      (word) => `v=${word}; export w=${word}; printf '%s\\0' ${word} "$v" "$w"\n`,
    );
    const input = `${prelude}\n${lines.join('')}`;
    const env = { PATH: process.env.PATH, HISTFILE: '/dev/null' };
    const { stdout, stderr } = spawnSync(shell, { input, env, encoding: 'utf8' });
    assert.equal(stderr, '');
    assert.deepEqual(stdout.split('\0'), [...WORDS.flatMap((word) => [word, word, word]), '']);
  });
}
