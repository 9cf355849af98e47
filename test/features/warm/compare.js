const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const { CLI, cleanEnv, tempDir } = require('../../helpers');
const { MODULES } = require('./habits');

/** Runs the command with -v. Gives its summary, and each script's log and account of its warm calls. */
async function runCounted(cwd, args, { node = process.execPath, env } = {}) {
  const options = { cwd, env: cleanEnv(env), maxBuffer: 2 ** 28 };
  const command = [CLI, '-v', '-reporter=pretty', '-p', '2', ...args];
  const output = await new Promise((resolve) => {
    execFile(node, command, options, (_, stdout, stderr) => resolve(stdout + stderr));
  });
  const scripts = {};
  for (const [text, status, name] of output.matchAll(
    /^(PASS|FAIL|SKIP) (\S+) .*\n(?:(?: .*)?\n)*/gm,
  )) {
    const log = text.match(/^ {2}\|(?! PATH=).*/gm)?.join('\n') ?? '';
    scripts[name] = {
      status,
      text,
      log: log.replace(/\(node:\d+\)/g, '(node)').replace(/ \(\d+\.\d+s\)$/gm, ''),
      warmth: /^ {2}(warm: .*)/m.exec(text)?.[1],
    };
  }
  return { scripts, summary: /^warm: .*/m.exec(output)?.[0], output };
}

const configFor = (programs) => `module.exports = ${JSON.stringify({ programs })};`;

/**
 * Calls each program twice warm and twice cold, and wants the same output and status. A program gets
 * the number of its turn as its argument, and creates `too-late` if it runs after its end.
 * `check` gets its name and the account of its warm calls.
 */
async function compare(t, sources, check, { asMain, env = {}, files, nodeOptions } = {}) {
  const names = Object.keys(sources);
  const fileOf = (index) => `p${index}.${names[index].endsWith('.mjs') ? 'mjs' : 'cjs'}`;
  const variables = Object.entries(env).map(([name, value]) => `env ${name}=${value}\n`);
  const call = (index, turn) =>
    `env TURN=${turn}\nstdin input\n? p${index} ${turn}\n! exists too-late\n`;
  const own = names.flatMap((name, index) => [
    [fileOf(index), asMain ? `exports.main = () => {${sources[name]}\n};` : sources[name]],
    [
      `testdata/${index}.txtar`,
      `${variables.join('')}${call(index, 1)}${call(index, 2)}-- input --\nin\n`,
    ],
  ]);
  const programs = names.map((_, index) => [
    `p${index}`,
    { path: `./${fileOf(index)}`, warm: asMain, nodeOptions },
  ]);
  const config = { 'testscript.config.cjs': configFor(Object.fromEntries(programs)) };
  const dir = tempDir(t, { ...MODULES, ...files, ...config, ...Object.fromEntries(own) });
  const run = async (mode) => (await runCounted(dir, [mode, '-timeout=60s', 'testdata'])).scripts;
  const [warm, cold] = await Promise.all([run('-warm'), run('-cold')]);
  for (const [index, name] of names.entries()) {
    await t.test(name, () => {
      assert.equal(cold[index].status, 'PASS', cold[index].log);
      assert.equal(cold[index].warmth, undefined);
      assert.equal(warm[index].log, cold[index].log);
      assertPassedWarm(warm[index]);
      check(name, warm[index].warmth, cold[index].log);
    });
  }
}

/** A script that fails warm passes with a warning if it then passes cold. */
function assertPassedWarm({ status, text }) {
  assert.equal(status, 'PASS', text);
  assert.doesNotMatch(text, /^(?! {2}\|).*warning:/m);
}

/** Checks for `compare`. */
const isKept = (_, warmth) => assert.equal(warmth, 'warm: 2 calls in 1 worker');
const isWarm = (_, warmth) => assert.match(warmth, /^warm: 2 calls in /);

module.exports = { assertPassedWarm, compare, isKept, isWarm, configFor, runCounted };
