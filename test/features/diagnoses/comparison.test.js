const { hint } = require('./examples');

const compare = (printed, golden, command = 'cmp') =>
  `exec printf '${printed}'\n${command} stdout want\n-- want --\n${golden}`;

hint('line-ends', {
  says: /want has CRLF.*gitattributes|stdout has CRLF.*unix2dos want/,
  flags: [compare('a\\n', 'a\r\n'), compare('a\\r\\n', 'a\n')],
  spares: [compare('a\\n', 'b\r\n')],
});
hint('final-newline', {
  says: /final newline.*trimnl want/,
  flags: [compare('a', 'a\n')],
  spares: [compare('b', 'a\n')],
});
hint('trailing-space', {
  says: /only in trailing space/,
  flags: [compare('a \\n', 'a\n')],
  spares: [compare(' a\\n', 'a\n')],
});
hint('final-blank-lines', {
  says: /blank lines at the end/,
  flags: [compare('a\\n', 'a\n\n')],
  spares: [compare('a\\n', '\na\n')],
});
hint('byte-order-mark', {
  says: /byte-order mark/,
  flags: [compare('a\\n', '\ufeffa\n')],
  spares: [compare('b\\n', '\ufeffa\n')],
});
hint('unicode-forms', {
  says: /stdout is NFC, and want is NFD/,
  flags: [compare('caf\u00e9\\n', 'cafe\u0301\n')],
  spares: [compare('caf\u00e9\\n', 'cafe\n')],
});
hint('escape-codes', {
  says: /differ only in escape codes/,
  flags: [compare('\\033[1ma\\033[0m\\n', 'a\n')],
  spares: [compare('\\033[1mb\\033[0m\\n', 'a\n')],
});
hint('legacy-code-page', {
  says: /beyond ASCII, and want is not UTF-8/,
  flags: [Buffer.from(compare('caf\\303\\251\\n', 'caf\xe9\n'), 'latin1')],
  spares: [compare('caf\u00e9\\n', 'caf\u00e8\n')],
});
hint('unexpanded-work', {
  says: /does not expand the \$WORK in want/,
  flags: ['exec pwd\ncmp stdout want\n-- want --\n$WORK\n'],
  spares: ['exec pwd\ncmpenv stdout want\n-- want --\n$WORK/x\n', compare('a\\n', '$WORK\n')],
});

hint('quoted-work', {
  says: /\$WORK is not expanded inside single quotes/,
  flags: ["exec pwd\nstdout '^$WORK$'\n"],
  spares: ["exec pwd\nstdout '\\$WORK'\n"],
});
hint('carriage-returns', {
  says: /file has CRLF line ends/,
  flags: ['grep ^a$ file\n-- file --\na\r\n'],
  spares: ['grep ^b$ file\n-- file --\na\r\n'],
});
hint('escape-codes-in-text', {
  says: /stdout has escape codes/,
  flags: ["exec printf '\\033[32mok\\033[0m done\\r\\n'\nstdout '^ok done$'\n"],
  spares: ["exec printf '\\033[32mok\\033[0m\\n'\nstdout done\n"],
});
hint('unicode-forms-in-text', {
  says: /Unicode NFC, not NFD/,
  flags: ['echo cafe\u0301\nstdout caf\u00e9\n'],
  spares: ['echo cafe\nstdout caf\u00e9\n'],
});
hint('expected-unicode-form', {
  says: /it is Unicode NFC, not NFD/,
  flags: [compare('caf\u00e9 1\\n', 'cafe\u0301 [..]\n', 'cmpmatch')],
  spares: [compare('caf\u00e9 1\\n', 'caf\u00e9 2\n', 'cmpmatch')],
});
