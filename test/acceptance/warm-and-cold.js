const assert = require('node:assert/strict');
const fs = require('node:fs');
const fc = require('fast-check');
const { tempDir } = require('../helpers');
const { configFor, runCounted } = require('../features/warm/compare');

const VARIANTS = [0, 1, 2];

/** One script, which makes a program's calls in three folders in a seeded order. */
function scriptFor(name, { files, calls }, seed) {
  const all = VARIANTS.flatMap((n) => calls(n).map((call) => [n, ...call.split('<')]));
  const [order] = fc.sample(fc.shuffledSubarray(all, { minLength: all.length }), {
    seed,
    numRuns: 1,
  });
  const lines = order.flatMap(([n, args, input]) => [
    `cd $WORK/${n}`,
    ...(input ? [`stdin ${input}`] : []),
    `? exec ${name} ${args}`,
  ]);
  const archive = VARIANTS.flatMap((n) =>
    Object.entries({ keep: '', ...files(n) }).map(([file, text]) => `-- ${n}/${file} --\n${text}`),
  );
  const showFiles = "exec sh -c 'find 0 1 2 -type f | sort | xargs cksum'";
  return `${lines.join('\n')}\ncd $WORK\n${showFiles}\n${archive.join('')}`;
}

/** Wants the same output, status and files warm and cold. Resolves to each program's warm calls. */
async function compare(t, installed, programs, { node, seed }) {
  const names = Object.keys(programs);
  const paths = names.map((name) => [
    name,
    fs.realpathSync(`${installed}/node_modules/.bin/${name}`),
  ]);
  const dir = tempDir(t, {
    'testscript.config.cjs': configFor(Object.fromEntries(paths)),
    ...Object.fromEntries(
      names.map((name) => [`testdata/${name}.txtar`, scriptFor(name, programs[name], seed)]),
    ),
  });
  const run = async (mode) =>
    (await runCounted(dir, [mode, '-timeout=10m', 'testdata'], { node })).scripts;
  const [warm, cold] = [await run('-warm'), await run('-cold')];
  for (const name of names) {
    await t.test(`${name}: ${warm[name].warmth}`, () => {
      assert.equal(cold[name].status, 'PASS', cold[name].log);
      assert.equal(warm[name].log, cold[name].log);
    });
  }
  return Object.fromEntries(names.map((name) => [name, warm[name].warmth]));
}

module.exports = { compare };
