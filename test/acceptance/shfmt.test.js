const { SHFMT_SCRIPTS, testSuite } = require('./outside');

testSuite("shfmt's own suite", 8, {
  dir: SHFMT_SCRIPTS,
  programs: { shfmt: '/usr/bin/shfmt' },
  requireExplicitExec: true,
});
