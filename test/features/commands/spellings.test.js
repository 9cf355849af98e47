// The ways in which other projects' scripts write our ready-made commands.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const http = require('node:http');
const { test } = require('node:test');
const { commands: cmds } = require('testscript/commands');
const { runScript } = require('../../helpers');

test('at takes a date and a time as two words', async (t) => {
  const script = `at 2024-05-06 07:08:09
echo $GIT_AUTHOR_DATE $GIT_COMMITTER_DATE
stdout '^(2024-05-06T07:08:09\\+00:00 ?){2}$'
${spawnSync('git', ['--version']).error ? 'stop' : ''}
as 'A <a@example.com>'
exec git var GIT_AUTHOR_IDENT
stdout ' 1714979289 \\+0000$'
`;
  const { status, log } = await runScript(t, script, { cmds });
  assert.equal(status, 'pass', log);
  const { failures } = await runScript(t, 'at 2024-05-06 noon\n', { cmds });
  assert.match(failures[0].message, /^usage: at time/);
});

test('http and wait-for take a path of the server at $SERVER_URL', async (t) => {
  const server = http.createServer(({ url, headers }, response) =>
    response.end(`${url} ${headers['content-type']}`),
  );
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  t.after(() => server.close());
  const script = `wait-for http /ready
http GET /items?a=1
stdout '^/api/items\\?a=1 undefined$'
http POST /items '{}'
stdout ' application/json$'
http -H content-type:text/plain POST /items text
stdout ' text/plain$'
http POST $SERVER_URL '{}'
stdout ' undefined$'
`;
  const env = { SERVER_URL: `http://127.0.0.1:${server.address().port}/api/` };
  const { status, log } = await runScript(t, script, { cmds, env });
  assert.equal(status, 'pass', log);
  const { failures } = await runScript(t, '! http GET /items\n', { cmds });
  assert.match(failures[0].message, /"\/items" is a path, and \$SERVER_URL is not set/);
});
