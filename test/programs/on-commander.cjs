const fs = require('node:fs');
const { Command } = require('commander');

function main(args) {
  const program = new Command('words').description('Counts words').version('1.2.3');
  program
    .command('count <file>')
    .option('-l, --lines', 'count lines instead')
    .action((file, { lines }) => {
      if (!fs.existsSync(file)) program.error(`no such file: ${file}`, { exitCode: 3 });
      const text = fs.readFileSync(file, 'utf8');
      console.log(text.split(lines ? '\n' : /\s+/).filter(Boolean).length);
    });
  program
    .command('greet <name>')
    .option('--shout')
    .action((name, { shout }) =>
      console.log(shout ? `HELLO, ${name.toUpperCase()}` : `hello, ${name}`),
    );
  program.parse(args, { from: 'user' });
}

module.exports = { main };

if (require.main === module) main(process.argv.slice(2));
