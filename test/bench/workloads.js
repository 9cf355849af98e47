const fs = require('node:fs');
const path = require('node:path');
const { scratchDir } = require('../packed/install');

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** A folder with these files, of which those in bin/ are programs. */
function folder(files, dir = scratchDir()) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), content, {
      mode: name.startsWith('bin/') ? 0o755 : 0o644,
    });
  }
  return dir;
}

const numbered = (count, pattern, content) =>
  Object.fromEntries(times(count, (index) => [pattern.replace('N', index), content]));

/** The same calls, each with the line that it must print, written for each tool. */
function sameWork(count, calls) {
  const each = (write) => calls.map(([command, output]) => write(command, output)).join('');
  const script = each((command, output) => `exec ${command}\nstdout '^${output}$'\n`);
  const bats = each(
    (command, output) => `  run ${command}\n  [ "$status" = 0 ]\n  [ "$output" = '${output}' ]\n`,
  );
  const page = each((command, output) => `\`\`\`console\n$ ${command}\n${output}\n? 0\n\`\`\`\n\n`);
  const inSandbox = '  cd "$BATS_TEST_TMPDIR"\n  echo one two three >text\n';
  return {
    ...numbered(count, 'testdata/N.txtar', `${script}-- text --\none two three\n`),
    ...numbered(
      count,
      'pages/N.tryscript.md',
      `---\nsandbox: true\nbefore: echo one two three >text\n---\n\n${page}`,
    ),
    'all.bats': times(count, (index) => `@test "${index}" {\n${inSandbox}${bats}}\n`).join(''),
  };
}

const BUILT_INS = `mkdir out
cp input out/copy
cmp out/copy want
env NAME=world
cmpenv input template
grep '^hello \\w+$' input
exists out/copy
! exists absent
rm out
-- input --
hello world
-- want --
hello world
-- template --
hello $NAME
`;

const oneBuiltIn = () => ({ 'testdata/one.txtar': 'exists .\n' });
const builtInScripts = () => numbered(1000, 'testdata/N.txtar', BUILT_INS);
const nativeCalls = () => sameWork(200, Array(5).fill(['/bin/echo hello', 'hello']));

module.exports = {
  BUILT_INS,
  builtInScripts,
  folder,
  nativeCalls,
  numbered,
  oneBuiltIn,
  sameWork,
  times,
};
