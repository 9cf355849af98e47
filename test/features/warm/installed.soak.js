// A worker keeps what Node has resolved within the program's own node_modules.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { setTimeout: delay } = require('node:timers/promises');
const fs = require('node:fs');
const { tempDir } = require('../../helpers');
const { assertPassedWarm, configFor, runCounted } = require('./compare');

const named = (name) => `module.exports = '${name}';`;
const PACKAGES = {
  'user/lib/loads.cjs': `module.exports = (how, id) =>
    how === 'import' ? import(id).then((it) => it.default) : require(id);`,
  'user/lib/part/index.js': named('old'),
  'user/node_modules/@scope/other/index.js': '',
  'plain/index.js': named('old'),
  '@scope/scoped/index.js': named('old'),
  'main/package.json': '{ "main": "old.js" }',
  'main/old.js': named('old'),
  'main/new.js': named('new'),
};
const CLI = `const [how, id] = process.argv.slice(2);
  if (how === 'kept') console.log(Object.values(require('module')._pathCache).some((file) => file.includes('plain')));
  else (async () => require('user/lib/loads.cjs')(how, id))().then(console.log, () => console.log('absent'));`;

const add = (file) =>
  `mkdir $ROOT/${file.replace(/\/[^/]*$/, '')}\ncp $ROOT/main/new.js $ROOT/${file}`;
/** What to load, a change, and what is loaded after it. */
const CHANGES = {
  'a nearer package': ['plain', add('user/lib/node_modules/plain/index.js'), 'new'],
  'a package beside others': ['plain', add('user/node_modules/plain/index.js'), 'new'],
  'a package in a scope': ['@scope/scoped', add('user/node_modules/@scope/scoped/index.js'), 'new'],
  'a file in front of a folder': ['./part', add('user/lib/part.js'), 'new', ['require']],
  'a removed file': ['plain', 'rm $ROOT/plain/index.js', 'absent'],
  'an edited package.json': [
    'main',
    `exec sh -c 'echo ''{ "main": "new.js" }'' >$ROOT/main/package.json'`,
    'new',
  ],
  'a link among the packages': [
    'link/index.js',
    'rm $ROOT/link\nsymlink $ROOT/link -> main',
    'absent',
  ],
  'a link in the work directory': [
    '$WORK/link.js',
    'rm link.js\nsymlink link.js -> $ROOT/main/new.js',
    'new',
  ],
};

test('a change among the installed packages is seen', async (t) => {
  const cases = Object.entries(CHANGES).flatMap(([name, [id, change, after, ways]]) =>
    (ways ?? ['require', 'import']).map((how) => {
      const dir = tempDir(t, {
        ...Object.fromEntries(
          Object.entries(PACKAGES).map(([file, text]) => [`node_modules/${file}`, text]),
        ),
        'node_modules/plain/package.json': '{ "main": "index.js" }',
        'node_modules/@scope/scoped/package.json': '{ "main": "index.js" }',
        'cli.cjs': CLI,
        'testscript.config.cjs': configFor({ cli: './cli.cjs' }),
        'a.txtar': `symlink link.js -> $ROOT/plain/index.js\ncli require plain\ncli kept\nstdout true
          cli ${how} ${id}\nstdout old\n${change}\ncli ${how} ${id}\nstdout ${after}\n`,
      });
      fs.symlinkSync('plain', `${dir}/node_modules/link`);
      return { name: `${name}, by ${how}`, dir };
    }),
  );
  // Nothing is kept from a folder that has just changed.
  await delay(2600);
  for (const { name, dir } of cases) {
    await t.test(name, async () => {
      const { scripts, summary } = await runCounted(dir, [
        '-warm',
        '-e',
        `ROOT=${dir}/node_modules`,
        'a.txtar',
      ]);
      assertPassedWarm(scripts.a);
      assert.match(summary, /^warm: 4 calls in/);
    });
  }
});
