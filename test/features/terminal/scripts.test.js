const assert = require('node:assert/strict');
const { test } = require('node:test');
const { commands } = require('testscript/commands');
const { cli, runScript, tempDir } = require('../../helpers');

const onUnix = { skip: process.platform === 'win32' };
const onLinux = { skip: process.platform !== 'linux' };

/** Runs a script whose last line waits for ever, and times it out as it reaches that line. */
async function timeOut(t, script) {
  for (let timeout = 500; ; timeout *= 2) {
    const result = await runScript(t, script, { cmds: commands, timeout });
    if (result.failures[0].line === script.trimEnd().split('\n').length) return result;
  }
}

test(
  'a timeout of waitmatch -screen shows the screen, and why it did not match',
  onUnix,
  async (t) => {
    const { log, hints } = await timeOut(
      t,
      `pty-start job sh -c 'printf "gone\\r\\033[K\\033[1mName:\\033[0m "; read x'
waitmatch -screen job Name\nwaitmatch -screen job 'Name: '\n`,
    );
    assert.match(log, /'Name: '\n\[screen\]\nName:\nFAIL: .*:3: test timed out/);
    assert.match(hints.join('\n'), /never end in a blank/);
  },
);

test('a timeout of waitmatch tells of escape codes in the way', onUnix, async (t) => {
  for (const redirection of ['', '>&2']) {
    const { hints } = await timeOut(
      t,
      `exec sh -c 'printf "up \\033[32mready\\033[0m now" ${redirection}; sleep 600' &job&
waitmatch job up\nwaitmatch job 'ready now'\n`,
    );
    assert.match(hints.join('\n'), /job has escape codes.*waitmatch -screen/);
  }
});

test("no program inherits a terminal's master, with or without koffi", onLinux, (t) => {
  const list = `sh -c 'ls -l /proc/$$/fd'\nstdout ' 1 -> '\n! stdout ptmx`;
  const dir = tempDir(t, {
    'a.txtar': `pty-start other cat\npty-run $devnull ${list}\n! stdout ' 3 -> /dev/pts'
exec ${list}\nttyin typed\nexec ${list}\npty-run typed node\nstdout 42\n-- typed --\n6 * 7\n`,
    'no-koffi.cjs': `const Module = require('node:module');\nconst { _load } = Module;
Module._load = (name, ...rest) => _load(name.includes('koffi-') ? 'not-installed' : name, ...rest);`,
  });
  for (const env of [{}, { NODE_OPTIONS: '-r ./no-koffi.cjs' }]) {
    const { status, stdout } = cli(dir, ['a.txtar'], { env });
    assert.equal(status, 0, stdout);
  }
});

test('press waits for a program that shows its prompt before it is ready', onLinux, async (t) => {
  const script = `pty-start slow node slow.js\nwaitmatch -screen slow Pick\npress slow Down Enter
wait slow\nscreen slow\ncmp stdout want\n-- want --\nPick\n"\\u001b[B"\n"\\r"\n-- slow.js --
console.log('Pick');
for (const until = Date.now() + 150; Date.now() < until; );
process.stdin.setRawMode(true).on('data', (data) => {
  console.log(JSON.stringify(String(data)));
  if (/[\\r\\n]/.test(data)) process.exit();
});\n`;
  const result = await runScript(t, script, { cmds: commands });
  assert.equal(result.status, 'pass', result.log);
});

test('Escape is not taken for the start of the key after it', onUnix, async (t) => {
  const script = `pty-start keys node keys.js\nwaitmatch keys ready\npress keys Escape q
wait keys\nstdout 'escape\\s+q'\n-- keys.js --
require('node:readline').emitKeypressEvents(process.stdin);
process.stdin.setRawMode(true).on('keypress', (_text, { name }) => {
  console.log(name);
  if (name === 'q') process.exit();
});
console.log('ready');\n`;
  const result = await runScript(t, script, { cmds: commands });
  assert.equal(result.status, 'pass', result.log);
});

test('a secret that wraps at the edge of the screen is still hidden', onUnix, async (t) => {
  const script = `pty-start -size=12x9 job echo token is $TOKEN!\n? waitmatch -screen job absent
screen job\nstdout absent\n`;
  const params = { cmds: commands, redact: ['TOKEN'], env: { TOKEN: 'XJ1-XJ2-XJ3-XJ4-XJ5' } };
  const { log } = await runScript(t, script, params);
  assert.match(log, /\[screen\]\ntoken is \[redacted\]/);
  assert.doesNotMatch(log, /XJ|J5/);
});

test('the emulator is loaded only when a screen is needed', onUnix, (t) => {
  const dir = tempDir(t, {
    'plain.txtar': `pty-run $devnull printf '\\033[31mred'\nloaded\nstdout false\n`,
    'screen.txtar': 'pty-start job true\nscreen job\nloaded\nstdout true\n',
    'testscript.config.cjs': `exports.cmds = { loaded: (ts) =>
      ts.stdout.write(String(Object.keys(require.cache).some((file) => file.includes('@xterm')))) };`,
  });
  for (const file of ['plain.txtar', 'screen.txtar']) {
    const { status, stdout } = cli(dir, [file]);
    assert.equal(status, 0, stdout);
  }
});

test(
  'Backspace erases a whole character, and a line that is cut gets a hint',
  onLinux,
  async (t) => {
    const ask = (input, length) =>
      `pty-run in sh -c 'read x; printf %s "$x" | wc -c'\nstdout '^${length}\\r'\n-- in --\n${input}\n`;
    assert.equal((await runScript(t, ask('café\x7fe', 4), { cmds: commands })).status, 'pass');
    const { hints } = await runScript(t, ask('k'.repeat(6000), 6000), { cmds: commands });
    assert.match(hints.join(), /too long: a terminal drops what is past 4095 bytes/);
  },
);
