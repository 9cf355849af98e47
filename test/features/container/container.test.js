// What needs no engine. The rest is in podman/, which .ci/podman runs.
const assert = require('node:assert/strict');
const fs = require('node:fs');
const path = require('node:path');
const { test } = require('node:test');
const { exitFrom } = require('../../../build/features/container/call-files');
const { userOptions } = require('../../../build/features/container/engine');
const {
  requiredInterpreter,
  readHead,
} = require('../../../build/features/container/container-files');
const {
  atSamePaths,
  mountOption,
  projectFolders,
} = require('../../../build/features/container/mounts');
const { cli, readOr, tempDir } = require('../../helpers');

// Notes its arguments, and runs here what would run in the container.
const DOCKER = `#!/bin/sh
PATH=/usr/bin:/bin
shift
echo "$*" >>"$0.log"
case $1 in
info) echo '[name=seccomp name=rootless]' ;;
run) exec /bin/sh ;;
exec) while [ "$1" != /bin/sh ]; do shift; done; exec "$@" ;;
esac
`;
const refusing = (words) => `#!/bin/sh\necho '${words}' >&2\nexit 1\n`;

/** Runs a script where PATH has these clients and nothing else. */
function withClients(t, clients, script = '! exec false\n') {
  const dir = tempDir(t, { 'a.txt': script, 'bin/.keep': '' });
  for (const [name, text] of Object.entries(clients)) {
    fs.writeFileSync(path.join(dir, 'bin', name), text, { mode: 0o755 });
  }
  const env = { PATH: path.join(dir, 'bin'), TESTSCRIPT_CONTAINER_ENGINE: '' };
  const ended = cli(dir, ['-container', 'some-image', 'a.txt'], { env });
  return { ...ended, asked: readOr(path.join(dir, 'bin', 'docker.log')) };
}

test('no engine is an error that ! does not accept', (t) => {
  const { status, stdout } = withClients(t, {});
  assert.equal(status, 1);
  assert.match(stdout, /no container engine: neither podman nor docker is on PATH/);
});

test('each engine that cannot serve says why', (t) => {
  const { status, stdout } = withClients(t, {
    podman: refusing('Error: some-image: image not known'),
    docker: refusing('Cannot connect to the Docker daemon'),
  });
  assert.equal(status, 1);
  assert.match(stdout, /podman has no image some-image; run "podman pull some-image"/);
  assert.match(stdout, /docker cannot look up the image some-image: Cannot connect/);
});

test('docker is used if podman lacks the image, and sees no secret', (t) => {
  const clients = { podman: refusing('image not known'), docker: DOCKER };
  const script =
    "env TOKEN=hunter2\n! exec sh -c 'echo $TOKEN; exit 3'\nstatus 3\nstdout hunter2\n";
  const { status, stdout, asked } = withClients(t, clients, script);
  assert.equal(status, 0, stdout);
  assert.match(asked, /^run --rm --interactive --pull=never .* --user=0:0 .* -- some-image /m);
  assert.doesNotMatch(asked, /hunter2/);
});

test("an engine's own failure is not a program's status", (t) => {
  const docker = DOCKER.replace(/^exec\).*/m, 'exec) echo daemon trouble >&2; exit 1 ;;');
  const { status, stdout } = withClients(t, { docker });
  assert.equal(status, 1);
  assert.match(stdout, /cannot start a program in the container: daemon trouble/);
});

test("Docker Desktop's advertisements are turned off", (t) => {
  const docker = DOCKER.replace(
    'exec) ',
    'exec) [ "$DOCKER_CLI_HOOKS" = false ] || echo "What is next?"; ',
  );
  const { status, stdout } = withClients(t, { docker }, 'exec true\n! stdout .\n');
  assert.equal(status, 0, stdout);
});

test('an engine that does not see $WORK is refused at once, with the remedy', (t) => {
  const missing =
    'echo "docker: invalid mount config: bind source path does not exist: /tmp/x." >&2; exit 125';
  // The second stands for a folder of the same name in a virtual machine.
  for (const run of [missing, 'sed -u s/from-/other-/g | /bin/sh']) {
    const { status, stdout } = withClients(t, {
      docker: DOCKER.replace('exec /bin/sh ;;', `${run} ;;`),
    });
    assert.equal(status, 1);
    assert.match(stdout, /a.txt: .*the engine cannot see \/.*set workdirRoot/);
  }
});

test('so is one under which programs cannot write there', (t) => {
  const docker = DOCKER.replace('exec /bin/sh ;;', 'sed -u s,from-there,absent/f, | /bin/sh ;;');
  assert.match(
    withClients(t, { docker }).stdout,
    /docker maps your user to another, so programs cannot write/,
  );
});

test('files belong to the user under each kind of engine', () => {
  const options = (isPodman, isRootless) => userOptions({ isPodman, isRootless, uid: 7, gid: 8 });
  assert.deepEqual(options(false, false), ['--user=7:8']);
  assert.deepEqual(options(true, true), ['--userns=keep-id', '--user=7:8']);
  assert.deepEqual(options(false, true), ['--user=0:0']);
});

test('a status above 128 is a signal only with evidence', () => {
  const end = (status, shellSpoke, ...sent) => {
    const { code, signal } = exitFrom(status, shellSpoke, new Set(sent));
    return signal ?? code;
  };
  assert.deepEqual(
    [end(143, true), end(143, false, 'SIGTERM'), end(130, false), end(130, false, 'SIGINT')],
    ['SIGTERM', 143, 130, 'SIGINT'],
  );
});

test('the project is its repository, and never a folder of the system', (t) => {
  const dir = tempDir(t, { 'node_modules/x': '', 'repo/.git/x': '', 'repo/a/package.json': '' });
  const found = projectFolders(`${dir}/repo/a`).filter((one) => one.startsWith(dir));
  assert.deepEqual(found, [`${dir}/repo`, `${dir}/node_modules`]);
  for (const system of ['/', '/usr', '/usr/bin', '/usr/local/bin', '/etc']) {
    assert.equal(projectFolders(system).includes(system), false, system);
  }
});

test('mounts do not repeat, and survive commas and quotes', (t) => {
  const dir = tempDir(t, { 'a,"b/work/x': '', 'a,"b/src/x': '' });
  const project = `${dir}/a,"b`;
  const mounts = atSamePaths([`${project}/work`], [project, `${project}/src`, `${dir}/absent`]);
  assert.deepEqual(mounts.map(mountOption), [
    `--mount=type=bind,"source=${dir}/a,""b/work","target=${dir}/a,""b/work"`,
    `--mount=type=bind,"source=${dir}/a,""b","target=${dir}/a,""b",readonly`,
  ]);
});

test('what a file needs to run', { skip: process.platform !== 'linux' }, () => {
  assert.equal(requiredInterpreter(Buffer.from('#! /bin/bash -e\n')), '/bin/bash');
  const node = readHead(process.execPath);
  assert.match(requiredInterpreter(node), /^\/.*\/ld-.*\.so\.\d$/);
  assert.equal(requiredInterpreter(node.subarray(0, 100)), undefined);
});
