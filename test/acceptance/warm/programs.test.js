// Real programs do the same warm and cold, on the Node that runs this file.
const assert = require('node:assert/strict');
const { once } = require('node:events');
const fs = require('node:fs');
const http = require('node:http');
const { describe, test } = require('node:test');
const zlib = require('node:zlib');
const fc = require('fast-check');
const { CLI, startNode, tempDir } = require('../../helpers');
const { installPrograms } = require('./install');
const { CLIENTS, OTHERS, SIX } = require('./programs');

const VARIANTS = [0, 1, 2];
const PROGRAMS = { ...SIX, ...OTHERS, ...CLIENTS };
const FILES = installPrograms('real-programs', PROGRAMS);

/** Answers /NNN with that status, and /served as a registry would. Resolves to its port. */
async function serve(t, requests) {
  const server = http.createServer(({ method, url, headers }, response) => {
    requests.push({ method, url, headers });
    if (url === '/served') {
      const versions = { '1.2.3': { name: 'served', version: '1.2.3' } };
      response.end(JSON.stringify({ name: 'served', 'dist-tags': { latest: '1.2.3' }, versions }));
      return;
    }
    const status = Number(url.slice(1)) || 404;
    response.writeHead(status, { location: '/200', 'content-encoding': 'gzip' });
    response.end(zlib.gzipSync(`answer ${status}`));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  t.after(() => server.close().closeAllConnections());
  return server.address().port;
}

/**
 * The calls, as [variant, arguments, input], of each run of the command. A program that retires
 * its workers is soon run cold, so it gets a new run for every two calls.
 */
function runsOf({ calls, retires }) {
  const all = VARIANTS.flatMap((n) => calls(n).map((call) => [n, ...call.split('<')]));
  if (retires) return all.flatMap((_, index) => (index % 2 ? [] : [all.slice(index, index + 2)]));
  const seed = Number.parseInt(process.versions.node, 10);
  return fc.sample(fc.shuffledSubarray(all, { minLength: all.length }), { seed, numRuns: 1 });
}

function scriptFor(name, { files, env = {} }, calls) {
  const variables = Object.entries(env).map(([key, value]) => `env ${key}=${value}\n`);
  const lines = calls.map(
    ([n, args, input]) =>
      `cd $WORK/${n}\n${input ? `stdin ${input}\n` : ''}record ${name} ${args}\n`,
  );
  const archive = VARIANTS.flatMap((n) =>
    Object.entries({ keep: '', ...files(n) }).map(([file, text]) => `-- ${n}/${file} --\n${text}`),
  );
  return [...variables, ...lines, ...archive].join('');
}

/** Resolves to what each call did, and to the summary's line about warm calls. */
async function run(t, name, { file, script, port }, mode) {
  const dir = tempDir(t, {
    'testscript.config.cjs': `module.exports = {
      programs: ${JSON.stringify({ [name]: file })},
      cmds: require(${JSON.stringify(require.resolve('./record'))}),
    };`,
    'a.txtar': script,
  });
  const variables = [
    `RECORD=${dir}/record`,
    `URL=http://127.0.0.1:${port}`,
    `NAMED_URL=http://localhost:${port}`,
  ].flatMap((variable) => ['-e', variable]);
  const args = [CLI, mode, '-timeout=2m', ...variables, 'a.txtar'];
  const { status, stdout, stderr } = await startNode(dir, args).ended;
  assert.deepEqual([status, stderr], [0, ''], stdout);
  assert.doesNotMatch(stdout, /warning:/);
  const lines = fs.readFileSync(`${dir}/record`, 'utf8').trimEnd().split('\n');
  return { done: lines.map((line) => JSON.parse(line)), warmth: /^warm: .*/m.exec(stdout)?.[0] };
}

/** Compares each run of a program. Resolves to what its calls did cold. */
async function compare(t, name, program, file) {
  const requests = [];
  const port = await serve(t, requests);
  const all = [];
  for (const calls of runsOf(program)) {
    const work = { file, port, script: scriptFor(name, program, calls) };
    const cold = await run(t, name, work, '-cold');
    const coldRequests = requests.splice(0);
    const warm = await run(t, name, work, '-warm');
    t.diagnostic(`${name}: ${warm.warmth}`);
    assert.deepEqual([cold.done.length, warm.done.length], [calls.length, calls.length]);
    for (const [index, call] of cold.done.entries()) assert.deepEqual(warm.done[index], call);
    assert.deepEqual(requests.splice(0), coldRequests);

    assert.equal(cold.warmth, undefined);
    const [warmCalls, workers] = warm.warmth.match(/\d+/g).map(Number);
    assert.equal(warmCalls, calls.length, `not every call was warm (${warm.warmth})`);
    assert.ok(program.retires || workers <= calls.length / 2, `it kept no worker (${warm.warmth})`);
    all.push(...cold.done);
  }
  return all;
}

describe(`warm and cold on Node ${process.versions.node}`, { concurrency: 2 }, () => {
  for (const [name, program] of Object.entries(PROGRAMS)) {
    test(name, async (t) => {
      const done = await compare(t, name, program, FILES[name]);
      assert.match(done.map(({ stdout, stderr }) => stdout + stderr).join(''), program.prints);
      assert.ok(
        done.some(({ ending }) => ending === 0),
        'no call succeeded',
      );
    });
  }

  test('a difference in output, status or files is noticed', async (t) => {
    // A worker's process id repeats.
    const again = `const fs = require('fs'); const seen = process.env.WORK + '/' + process.pid;
      const again = fs.existsSync(seen); fs.writeFileSync(seen, '');`;
    const program = { files: () => ({}), calls: () => [''] };
    for (const [code, difference] of [
      ['console.log(again)', /stdout: 'true/],
      ['process.exitCode = again ? 3 : 0', /ending: 3/],
      ["fs.writeFileSync('out', String(again))", /out: 'true'/],
    ]) {
      const dir = tempDir(t, { 'differs.cjs': `${again} ${code}` });
      await assert.rejects(compare(t, 'differs', program, `${dir}/differs.cjs`), difference);
    }
  });
});
