const fs = require('node:fs');
const path = require('node:path');
const { ROOT } = require('../../helpers');
const { binary, succeed } = require('../../packed/install');

/**
 * Installs a table of programs, and returns each one's file by its name. They stay in the cache
 * folder `name`, so that a run on another Node does not install them again.
 */
function installPrograms(name, programs) {
  const dir = path.join(ROOT, 'node_modules', '.cache', name);
  const packages = Object.values(programs).flatMap((program) => program.packages);
  const stamp = path.join(dir, 'installed');
  if (!fs.existsSync(stamp) || fs.readFileSync(stamp, 'utf8') !== `${packages}`) {
    fs.rmSync(dir, { recursive: true, force: true });
    fs.mkdirSync(dir, { recursive: true });
    fs.writeFileSync(path.join(dir, 'package.json'), '{ "private": true }');
    const flags = ['--prefer-offline', '--no-audit', '--no-fund', '--ignore-scripts'];
    succeed(dir, ['npm', 'install', ...flags, ...packages]);
    fs.writeFileSync(stamp, `${packages}`);
  }
  function fileOf(command, { source }) {
    if (source === undefined) return fs.realpathSync(binary(dir, command));
    const file = path.join(dir, `${command}.mjs`);
    fs.writeFileSync(file, source);
    return file;
  }
  return Object.fromEntries(
    Object.entries(programs).map(([command, program]) => [command, fileOf(command, program)]),
  );
}

module.exports = { installPrograms };
