// usage: node test/run.js [soak] [FOLDER...] [--FLAG=VALUE...]
// Runs the tests that need only a clone: *.test.js, or else *.soak.js, below the named folders
// of test/ or below all. Node 20's runner takes no globs, and no exclusions.
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const NEEDS_MORE = ['acceptance', 'packed', 'windows'];

const args = process.argv.slice(2);
const kind = args[0] === 'soak' ? args.shift() : 'test';
const flags = args.filter((arg) => arg.startsWith('-'));
const folders = args.filter((arg) => !arg.startsWith('-'));

function filesBelow(folder) {
  const names = fs
    .readdirSync(path.join(__dirname, folder), { recursive: true })
    .map((name) => path.join(folder, name))
    .filter(
      (name) => name.endsWith(`.${kind}.js`) && !NEEDS_MORE.includes(name.split(path.sep)[0]),
    );
  if (names.length === 0) throw new Error(`there is no *.${kind}.js below test/${folder}`);
  return names.map((name) => path.relative('.', path.join(__dirname, name)));
}

// Left to itself, Node's runner keeps a core free, and so runs one file at a time on two.
const concurrency = `--test-concurrency=${os.availableParallelism()}`;
const files = (folders.length > 0 ? folders : ['']).flatMap(filesBelow);
const { status } = spawnSync(process.execPath, ['--test', concurrency, ...flags, ...files], {
  stdio: 'inherit',
});
process.exitCode = status ?? 1;
