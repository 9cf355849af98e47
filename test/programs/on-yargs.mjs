import { realpathSync } from 'node:fs';
import { argv, stdout } from 'node:process';
import { fileURLToPath } from 'node:url';
import yargs from 'yargs';

await Promise.resolve();

export async function main(args) {
  await yargs(args)
    .scriptName('sum')
    .command('add <numbers..>', 'Adds numbers', {}, async ({ numbers }) => {
      stdout.write(`${numbers.reduce((a, b) => a + b)} from ${argv.slice(2).join(' ')}\n`);
    })
    .demandCommand()
    .strict()
    .version('4.5.6')
    .parseAsync();
}

if (realpathSync(argv[1]) === fileURLToPath(import.meta.url)) await main(argv.slice(2));
