const testscript = require('testscript');
const { commands, conditions } = require('testscript/commands');
const { dir, cmds } = require('../../../testscript.config.cjs');

testscript.run({ dir, name: 'testdata', cmds: { ...commands, ...cmds }, conditions, strict: true });
