// Work for programs from npm, as they ship.
const assert = require('node:assert/strict');
const { spawnSync } = require('node:child_process');
const fs = require('node:fs');
const { installPrograms } = require('../acceptance/warm/install');
const { folder, times } = require('./workloads');

const CALLS_IN_A_SCRIPT = 5;

/** A script of the program's calls, each checked against what it does in a new process. */
function scriptFor(name, program, file, variant) {
  const files = program.files(variant);
  const calls = program.calls(variant);
  const cwd = folder(files);
  const lines = times(CALLS_IN_A_SCRIPT, (index) => {
    const [args, input] = calls[index % calls.length].split('<');
    const words = [file, ...(args.match(/\S+/g) ?? [])];
    const stdin = input ? fs.readFileSync(`${cwd}/${input}`) : '';
    const options = { cwd, input: stdin, env: { PATH: process.env.PATH } };
    const { status, stdout } = spawnSync(process.execPath, words, options);
    const call = `${status === 0 ? '' : '! '}exec ${name} ${args}`;
    return `${input ? `stdin ${input}\n` : ''}${call}\n${stdout.length > 0 ? '' : '! '}stdout .\n`;
  });
  const archive = Object.entries(files).map(([path, text]) => `-- ${path} --\n${text}`);
  return [...lines, ...archive].join('');
}

/** For each of the programs, its name and a folder whose scripts call it `calls` times. */
function unchangedPrograms(cacheName, programs, calls) {
  return Object.entries(installPrograms(cacheName, programs)).map(([name, file]) => {
    const variants = times(3, (variant) => scriptFor(name, programs[name], file, variant));
    assert.match(variants.join(''), /^exec /m, `every call of ${name} fails`);
    const scripts = times(calls / CALLS_IN_A_SCRIPT, (index) => [
      `testdata/${index}.txtar`,
      variants[index % 3],
    ]);
    const dir = folder({
      ...Object.fromEntries(scripts),
      'testscript.config.js': `module.exports = ${JSON.stringify({ programs: { [name]: file } })};`,
    });
    fs.mkdirSync(`${dir}/bin`);
    fs.symlinkSync(file, `${dir}/bin/${name}`);
    return { name, dir };
  });
}

/** A folder with one page that calls a small program `calls` times. */
function pageOfCalls(calls) {
  const fences = times(
    calls,
    (index) => `\`\`\`console\n$ greet ${index}\nhello, ${index}\n? 0\n\`\`\`\n\n`,
  );
  return folder({
    'bin/greet': `#!${process.execPath}\nconsole.log('hello, ' + process.argv[2]);\n`,
    'page.tryscript.md': `---\nsandbox: true\n---\n\n${fences.join('')}`,
    'testscript.config.js': `module.exports = { programs: { greet: './greet.js' } };`,
    'greet.js': "console.log('hello, ' + process.argv[2]);\n",
  });
}

module.exports = { pageOfCalls, unchangedPrograms };
