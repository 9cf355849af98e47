const assert = require('node:assert/strict');
const { describe, test } = require('node:test');
const { commands } = require('testscript/commands');
const { noticeFilter } = require('../../../build/features/observe/inspect');
const { runScript } = require('../../helpers');
const { startCommand } = require('./session');

const PACKAGE = {
  'package.json': '{"bin": {"greet": "greet.js"}}',
  'greet.js': 'globalThis.who ??= "nobody";\nconsole.log("hello", who);\n',
};

/** Attaches Node's own debugger to the next program that waits, and changes what that prints. */
async function attach(t, run, line) {
  const address = new RegExp(`:${line}: Debugger listening on ws://(127\\.0\\.0\\.1:\\d+)/`);
  const [, host] = await run.see(address, 'stderr');
  const script = `env NO_COLOR=1\npty-start client node inspect ${host}
waitmatch client '(?i)break on start in \\S*greet.js:1'
send client 'exec globalThis.who = "deb" + "ugger"\\r'\nwaitmatch client '''debugger'''
send client 'cont\\r'\nwait-for file ${run.dir}/ended-${line}\nkill client\n? wait\n`;
  const attached = runScript(t, script, { cmds: commands });
  await run.see(new RegExp(`:${line}: The program has ended`), 'stderr');
  run.open(`ended-${line}`);
  const result = await attached;
  assert.equal(result.status, 'pass', result.log);
}

describe('-inspect', { skip: process.platform === 'win32' }, () => {
  test('each call waits for a debugger, untimed, and its output is as ever', async (t) => {
    const script = `greet\nstdout '^hello debugger$'\n! stderr .
exec sh -c 'greet 2>&1'\nstdout '\\Ahello debugger\\n\\z'
pty-start job greet\nwait job\nscreen job\nstdout '\\Ahello debugger\\n\\z'
exec node -p 1\n`;
    const args = ['-inspect', '-warm', '-timeout=1ms', 'a.txtar'];
    const run = startCommand(t, { ...PACKAGE, 'a.txtar': script }, args);
    for (const line of [1, 4, 6]) await attach(t, run, line);
    const { status, stdout } = await run.ended;
    assert.equal(status, 0, stdout);
  });

  test("a page's program waits, past the page's own timeout", async (t) => {
    const page = '---\ntimeout: 1\n---\n```console\n$ greet\nhello debugger\n```\n';
    const run = startCommand(t, { ...PACKAGE, 'a.md': page }, ['-inspect', 'a.md']);
    await attach(t, run, 5);
    const { status, stdout } = await run.ended;
    assert.equal(status, 0, stdout);
  });

  test('where no Node program is declared, any Node process waits', async (t) => {
    const script = `exec node greet.js\nstdout debugger\n-- greet.js --\n${PACKAGE['greet.js']}`;
    const run = startCommand(t, { 'a.txtar': script }, ['-inspect', 'a.txtar']);
    await attach(t, run, 1);
    assert.equal((await run.ended).status, 0);
  });

  test('Ctrl-C ends the wait', async (t) => {
    const run = startCommand(t, { ...PACKAGE, 'a.txtar': 'greet\n' }, ['-inspect', 'a.txtar']);
    await run.see(/Debugger listening/, 'stderr');
    run.child.kill('SIGINT');
    assert.equal((await run.ended).signal, 'SIGINT');
  });
});

test("a notice's line end may come later, and other bytes are kept", () => {
  const filter = noticeFilter(() => {});
  const chunks = ['a\xff Debugger attached.', '\r\nb\n', '\nDebugger attached. Or not\n'];
  const kept = chunks.map((chunk) => filter.write(Buffer.from(chunk, 'latin1')).toString('latin1'));
  assert.deepEqual(kept, ['a\xff ', 'b\n', chunks[2]]);
});
