const { hint } = require('./examples');

hint('unset-variable', {
  says: /\$TYPO(?: is|, \$B are) not set/,
  flags: [
    'exists $TYPO/nothing\n',
    'exists $TYPO/no$B\n',
    'echo a\ncmpenv stdout want\n-- want --\n$TYPO\n',
  ],
  spares: ['echo $TYPO\nexists nothing\n'],
});

hint('double-quotes', {
  says: /double quotes are ordinary/,
  flags: ['echo a b\nstdout "a b"\n'],
  spares: [`echo a\nstdout '"x"'\n`, 'echo "a"\nexists nothing\n', 'exists nothing # "why"\n'],
});

hint('curly-quotes', {
  says: /curly quotes/,
  flags: ['echo a b\nstdout \u2018a b\u2019\n'],
  spares: ["echo a\nstdout '\u2018b\u2019'\n"],
});

hint('no-break-space', {
  says: /no-break space/,
  flags: ['exists\u00a0file\n'],
  spares: ['exists file\n'],
});

hint('hash-in-word', {
  says: /a#b is cut short/,
  flags: ['grep a#b file\n', 'exec cat a#b\n-- a#b --\n'],
  spares: ['exec cat a # a#b\n'],
});

hint('unnormalised-name', {
  says: /NFC against NFD/,
  flags: process.platform === 'darwin' ? [] : ['exists caf\u00e9\n-- cafe\u0301 --\n'],
  spares: ['exists caf\u00e9\n-- cafe --\n'],
});

hint('final-backslash', {
  says: /line 1 ends in a backslash/,
  flags: ['exec echo a \\\n  b\n'],
  spares: ["exec echo 'a\\'\nb\n"],
});

hint('earlier-operator', {
  says: /line 1 hands "(?:>|\||&&)".*not a shell/,
  flags: [
    'exec echo a > file\nexists file\n',
    'exec echo a | wc\nstdout 1\n',
    'exec false && true\n',
  ],
  spares: ["exec echo a '>' file\nexists file\n"],
});

hint('assignment', {
  says: /"env MODE=value"/,
  flags: ['MODE=test true\n', 'MODE=test\n'],
  spares: ['--mode=test\n'],
});
hint('exec-assignment', {
  says: /exec is not a shell; set a variable/,
  flags: ['exec A=1 true\n', 'exec export A=1\n'],
  spares: ['exec false A=1\n'],
});
hint('bracketed-status', {
  says: /brackets hold a condition/,
  flags: ['[1]\n'],
  spares: ['[unix]\n'],
});
hint('export', {
  says: /write "env NAME=value"/,
  flags: ['export A=1\n', 'set A=1\n'],
  spares: ['exports\n'],
});
hint('exit-status', {
  says: /"status N"/,
  flags: ['[exit 1]\n', '[exit 1] exec false\n', '[exit status 2]\n', 'exit 1\n'],
  spares: ['exits\n'],
});
hint('prompt', { says: /no "\$" prompt/, flags: ['$ ls\n'], spares: ['ls\n'] });
hint('conflict-marker', {
  says: /this is the marker/,
  flags: ['<<<<<<< HEAD\n'],
  spares: ['<<< a\n'],
});
hint('is-a-program', {
  says: /write "exec (?:ls|printf)"/,
  flags: ['printf x\n', 'ls\n'],
  spares: ['mycli\n'],
});
hint('close-command', {
  says: /^did you mean/m,
  flags: ['ehco x\n', 'waitmatsh a b\n'],
  spares: ['ls\n', 'zt\n', 'mycli\n', 'mkdri x\n'],
});
hint('copied-folder', {
  says: /write "cp -r"/,
  flags: ['mkdir a\ncp a b\n', 'mkdir a\ncp -R a b\n'],
  spares: ['mkdir b\ncp absent b\n', 'mkdir a\ncp -r a a/b\n'],
});
hint('undeclared', {
  says: /in "programs" or "cmds"; the command line reads those from testscript.config/,
  flags: ['mycli greet\n'],
  spares: ['--flag\n', 'mkdri x\n'],
});
hint('close-condition', {
  says: /did you mean/,
  flags: ['[windwos] stop\n', '[Linux] stop\n', '[exce:git] stop\n'],
  spares: ['[race] stop\n', '[cgo] stop\n', '[json] stop\n', '[ci] stop\n'],
});
