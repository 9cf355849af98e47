const fs = require('node:fs');

const terminal = fs.openSync('/dev/tty', 'r+');
fs.writeSync(terminal, 'The magic words are: ');
const line = Buffer.alloc(100);
const answer = line.toString('utf8', 0, fs.readSync(terminal, line)).trim();
if (answer !== 'SQUEAMISHOSSIFRAGE') {
  console.log(answer);
  process.exitCode = 42;
}
