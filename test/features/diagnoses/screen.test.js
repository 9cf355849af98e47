const { hint } = require('./examples');

/** A program that draws and ends, and a pattern for its last screen. */
const missed = (text, pattern, size = '80x24') =>
  `pty-start -size=${size} job printf '${text}'\nwaitmatch -screen job '${pattern}'\n`;

if (process.platform !== 'win32') {
  const complaint = missed('WARNING: terminal is not fully functional', 'page 1');
  hint('no-term', {
    says: /no TERM until they set one/,
    flags: [complaint, missed('TERM environment variable not set.', 'menu')],
    spares: [`env TERM=xterm\n${complaint}`, missed('TERMINATED', 'menu')],
  });

  hint('blank-at-end-of-row', {
    says: /never end in a blank/,
    flags: [missed('>>> ', '>>> '), missed('Name: \\nhelp', 'Name: $')],
    spares: [missed('>>> ', 'Name: ')],
  });

  hint('wrapped-line', {
    says: /wrapped at the edge/,
    flags: [
      missed('the files were written', 'were written', '10x5'),
      missed('abcd ef', 'd e', '5x5'),
    ],
    spares: [missed('were\\n written', 'were written', '10x5')],
  });

  hint('gone-from-screen', {
    says: /scrolled off or been erased/,
    flags: [missed('first\\n2\\n3\\n4', 'first', '10x2'), missed('loading\\r\\033[Kok', 'loading')],
    spares: [missed('first', 'second')],
  });
}
