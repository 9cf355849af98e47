const assert = require('node:assert/strict');
const { test } = require('node:test');
const fc = require('fast-check');
const { replaceEach } = require('../../../build/core/state/secrets');
const { censor } = require('../../../build/features/observe/censor');

function censorOf(secrets) {
  const replacements = secrets.map((secret) => [secret, '*']);
  const shown = new Map();
  const pass = censor({ replacements: () => replacements }, ({ source, text = '' }) =>
    shown.set(source, (shown.get(source) ?? '') + text),
  );
  return { replacements, shown, pass };
}

test('output in any pieces, and between that of others, is hidden as the whole would be', () => {
  const text = (limits) => fc.string({ unit: fc.constantFrom('a', 'b', 'c'), ...limits });
  const secrets = fc.array(text({ minLength: 1, maxLength: 5 }), { minLength: 1, maxLength: 3 });
  const pieces = fc.array(fc.tuple(fc.constantFrom('one', 'two'), text({ maxLength: 4 })));
  const property = fc.property(secrets, pieces, (given, outputs) => {
    const { replacements, shown, pass } = censorOf(given);
    for (const [source, piece] of outputs) pass({ type: 'output', source, text: piece });
    for (const source of ['one', 'two']) {
      pass({ type: 'end', source });
      const whole = outputs.map(([from, piece]) => (from === source ? piece : '')).join('');
      assert.equal(shown.get(source), replaceEach(whole, replacements));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test('only what may be the start of a secret waits', () => {
  const { shown, pass } = censorOf(['hunter2']);
  pass({ type: 'output', source: 'a', text: 'a hunt for hun' });
  assert.equal(shown.get('a'), 'a hunt for ');
  pass({ type: 'output', source: 'a', text: 'ter2' });
  assert.equal(shown.get('a'), 'a hunt for *');
});
