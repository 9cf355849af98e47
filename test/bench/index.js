// usage: npm run bench -- [--rounds N] [--calls N] [--go-only] [NAME...]
//        npm run bench -- [--rounds N] [--calls N] --against OTHER-CHECKOUT
// Needs Debian's go-internal, bats, python3 and time. docs/development.md has the names.
const os = require('node:os');
const { parseArgs } = require('node:util');
const scaling = require('./scaling');
const { checkout, ...targets } = require('./targets');

const { values, positionals } = parseArgs({
  options: {
    rounds: { type: 'string', default: '3' },
    calls: { type: 'string' },
    against: { type: 'string' },
    'go-only': { type: 'boolean' },
  },
  allowPositionals: true,
});
const names = [...Object.keys(targets), 'scaling'];
const chosen = positionals.length > 0 || values.against ? positionals : names;
const unknown = chosen.find((name) => !names.includes(name));
if (unknown) throw new Error(`no benchmark is named ${unknown}; choose from ${names.join(', ')}`);

const rounds = Number(values.rounds);
const options = {
  rounds,
  calls: values.calls && Number(values.calls),
  against: values.against,
  rivals: values['go-only'] ? {} : undefined,
};
if (options.calls !== undefined && options.calls % 5 !== 0)
  throw new Error('--calls takes a multiple of 5');
const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`);
const printHead = (...cells) => console.log(`\n| ${cells.join(' | ')} |\n|---|---|---|`);

console.log(`Node ${process.versions.node}, ${os.availableParallelism()} x ${os.cpus()[0].model}`);
const timed = chosen.filter((name) => name !== 'scaling');
if (timed.length > 0 || values.against) printHead('Work', 'Measured', 'Target');
for (const name of timed) targets[name](options).forEach(printRow);
if (values.against) checkout(options).forEach(printRow);
if (chosen.includes('scaling')) {
  printHead('Size at 1x', '1x', '10x');
  scaling(rounds).forEach(printRow);
}
