// Runs the examples in the README and the manual. Jest runs this file too.
const path = require('node:path');
const testscript = require('testscript');
const { setup } = require('../testscript.config.cjs');

const root = path.join(__dirname, '..');

testscript.run({
  name: 'docs',
  files: [path.join(root, 'README.md'), path.join(root, 'docs', '*.md')],
  setup,
  strict: true,
});
