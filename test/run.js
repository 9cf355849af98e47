// Runs the tests that need only a clone. Node 20's runner takes no globs, and no exclusions.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const path = require('node:path');

const NEEDS_MORE = ['acceptance', 'packed', 'windows'];

const files = fs
  .readdirSync(__dirname, { recursive: true })
  .filter((name) => name.endsWith('.test.js') && !NEEDS_MORE.includes(name.split(path.sep)[0]))
  .map((name) => path.relative('.', path.join(__dirname, name)));
const args = ['--test', ...process.argv.slice(2), ...files];
process.exitCode = spawnSync(process.execPath, args, { stdio: 'inherit' }).status ?? 1;
