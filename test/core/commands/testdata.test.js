const testscript = require('testscript');
const { dir, cmds } = require('../../../testscript.config.cjs');

testscript.run({ dir, name: 'testdata', cmds, strict: true });
