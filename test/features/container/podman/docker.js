// Docker's own client, talking to podman's service. .ci/podman sets that up, and runs this.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { commands } = require('testscript/commands');
const { runScript } = require('../../../helpers');

assert.ok(process.env.DOCKER_HOST, 'run this through .ci/podman');
process.env.TESTSCRIPT_CONTAINER_ENGINE = 'docker';

async function passes(t, script) {
  const params = { container: 'localhost/testscript-busybox', cmds: commands, strict: true };
  const { status, log } = await runScript(t, script, params);
  assert.equal(status, 'pass', log);
}

test('programs run in the container, and share $WORK', (t) =>
  passes(
    t,
    "exec sh -c 'cat /etc/image >out'\ngrep busybox out\n! exec sh -c 'exit 3'\nstatus 3\n",
  ));

test('Ctrl-P reaches a program at once, and the client adds nothing to its terminal', (t) =>
  passes(
    t,
    `pty-start a sh -c 'stty raw -echo; printf ready; head -c 1 | od -An -tx1'
waitmatch a ready
send a '\\x10'
wait a
stdout '\\Aready 10\\s*\\z'
`,
  ));
