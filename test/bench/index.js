// usage: npm run bench -- [--rounds N] [--go-only] [programs|page|memory|commander|native|builtins|startup|output|scaling]...
// Needs Debian's go-internal, bats and time.
const os = require('node:os');
const { parseArgs } = require('node:util');
const scaling = require('./scaling');
const targets = require('./targets');

const { values, positionals } = parseArgs({
  options: { rounds: { type: 'string', default: '3' }, 'go-only': { type: 'boolean' } },
  allowPositionals: true,
});
const names = [...Object.keys(targets), 'scaling'];
const chosen = positionals.length > 0 ? positionals : names;
const unknown = chosen.find((name) => !names.includes(name));
if (unknown) throw new Error(`no benchmark is named ${unknown}; choose from ${names.join(', ')}`);

const rounds = Number(values.rounds);
const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
const printHead = (...cells) => console.log(`\n| ${cells.join(' | ')} |\n|---|---|---|`);

console.log(`Node ${process.versions.node}, ${os.availableParallelism()} x ${os.cpus()[0].model}`);
const timed = chosen.filter((name) => name !== 'scaling');
if (timed.length > 0) printHead('Work', 'Measured', 'Target');
for (const name of timed)
  targets[name](rounds, values['go-only'] ? {} : undefined).forEach(printRow);
if (chosen.includes('scaling')) {
  printHead('Size at 1x', '1x', '10x');
  scaling(rounds).forEach(printRow);
}
