const assert = require('node:assert/strict');
const { test } = require('node:test');
const { graceWithin, planDeadline } = require('../../../build/core/steps/time-limit');
const { now } = require('../../../build/util/clock');
const { runScript } = require('../../helpers');

test("the margin is Go's: two periods of a twentieth of the time left, and of 100 ms at least", () => {
  assert.deepEqual(planDeadline(600_000, 5), { stopAt: 540_005, killAt: 570_005 });
  assert.deepEqual(planDeadline(1000, 0), { stopAt: 800, killAt: 900 });
  assert.deepEqual(planDeadline(-1000, 0), { stopAt: -1200, killAt: -1100 });
  assert.deepEqual(planDeadline(Infinity), { stopAt: Infinity, killAt: Infinity });
});

test('a program has its usual time to end, unless the deadline is nearer', () => {
  assert.equal(graceWithin(planDeadline(Infinity), 2000), 2000);
  assert.ok(graceWithin({ killAt: now() + 100 }, 2000) <= 100);
  assert.equal(graceWithin({ killAt: now() - 1 }, 2000), 0);
});

test('a script that would start within the margin times out', async (t) => {
  const { failures, hints } = await runScript(t, 'exists .\n', { deadline: Date.now() + 199 });
  assert.match(failures[0].message, /timed out/);
  assert.match(hints[0], /margin/);
});
