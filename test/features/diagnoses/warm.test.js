const path = require('node:path');
const { ROOT } = require('../../helpers');
const { hint } = require('./examples');

const file = path.join(ROOT, 'test/programs/probe.cjs');

hint('after-warm-call', {
  says: /ran warm here.*-cold/,
  flags: ['warm pid\nstdout absent\n', 'warm throw\n'],
  spares: ['cold pid\n', 'exists absent\nwarm pid\n', 'warm pid &\nwait\nexists absent\n'],
  params: { programs: { warm: { path: file, warm: true }, cold: file }, cold: false },
});
