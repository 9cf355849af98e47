const { execFile } = require('node:child_process');
const { CLI, cleanEnv } = require('../../helpers');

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
      log: log.replace(/\(node:\d+\)/g, '(node)').replace(/ \(\d+\.\d+s\)$/gm, ''),
      warmth: /^ {2}(warm: .*)/m.exec(text)?.[1],
    };
  }
  return { scripts, summary: /^warm: .*/m.exec(output)?.[0], output };
}

const configFor = (programs) => `module.exports = ${JSON.stringify({ programs })};`;

module.exports = { configFor, runCounted };
