const { finding, hint, warning } = require('./examples');

warning('no-commands', {
  says: /the script has (?:files but )?no commands/,
  flags: ['', '# only a comment\n\n', '# a comment\n-- file --\nexists file\n'],
  spares: ['stop\n', '# a comment\n[windows] skip\n'],
});

warning('commands-in-file', {
  says: /:5: this line and those after it are part of the file \S+, and never run/,
  flags: [
    'stop\n-- f --\nx\ny\nexec false\n',
    'stop\n-- f --\nx\n\n! grep x f\n',
    'stop\n-- README.md --\n# A\ntext\ncmp stdout want\n',
    'stop\n-- want --\nx\n\nexec false\ncmp stdout want\n',
    'stop\n-- in.txt --\nx\ny\n! stderr .\n-- other --\n',
    'stop\n-- in.txt --\nx\n\nexec false\n',
    'stop\n-- want --\n\n# check\nexec false\nstdout x\n',
  ],
  spares: [
    'stop\n-- f --\nset -e\n\nexec "$@"\n',
    'stop\n-- f --\nUsage\n\nexec runs a program\n',
    'stop\n-- f --\nTo do\n[x] cat food\n',
    'exec cat inner\n-- inner --\nexec true\ncmp stdout want\n',
    'exec cat inner\n-- inner --\nexec true\nmycli\n! stdout .\n',
    'exists todo\n-- todo --\npick 1\nexec true\n',
    'stop\n-- scripts/a.txt --\nexec true\ncmp stdout want\n',
    'stop\n-- a.txtar --\nmycli\n\nexec true\ncmp stdout want\n',
    'stop\n-- hook --\n#!/bin/sh\nset -e\n\nexec true\n',
    'exec sh hook\n-- hook --\nset -e\n\nexec true\n',
    'stop\n-- notes --\nfirst\n\ncd there\necho done\n',
    'stop\n-- notes --\nwe print to\nstdout always\n',
  ],
});

warning('stream-section', {
  says: /nothing reads the file std(?:out|err)/,
  flags: [
    "exec sh -c 'echo to stdout'\n-- stdout --\n",
    'echo a\n-- stdout --\nb\n',
    'echo a\nstdout a\ncp stdout f\n-- stdout --\nb\n',
    'echo a\n-- stderr --\n',
  ],
  spares: [
    'echo a\ncmp stdout ./stdout\n-- stdout --\na\n',
    'exec cat stdout\n-- stdout --\n',
    'grep a stdout\n-- stdout --\na\n',
    'echo a\ncp stdout f\nreplace stdout x f\n-- stdout --\n',
    'exec sh fake.sh\n-- fake.sh --\ncat stdout\n-- stdout --\n',
    'echo a\n-- stdout.golden --\n',
  ],
});

const CONFLICT = '<<<<<<< HEAD\na\n=======\nb\n>>>>>>> topic\n';

warning('conflict-in-script', {
  says: /an unresolved merge conflict starts here/,
  flags: [
    `exists f\n-- f --\n${CONFLICT}`,
    `stop\n${CONFLICT}`,
    '# A merge.\nexists f\n-- f --\n<<<<<<< HEAD\n-- a --\n=======\n-- b --\n>>>>>>> topic\n',
  ],
  spares: [
    `# Conflicts are kept.\nexists f\n-- f --\n${CONFLICT}`,
    'exists f\n-- f --\nTitle\n=======\n<<<<<<<<<<\n',
  ],
});

hint('near-marker', {
  says: /line 3, ".*", starts no file/,
  flags: [
    '-- b -- ',
    '  -- b --',
    '--b--',
    '--é--',
    '--\tb\t--',
    '--\u00a0b --',
    '\u2014 b \u2014',
  ].flatMap((marker) => ['\n', '\r\n'].map((end) => ['exists b', '-- a --', marker, ''].join(end))),
  spares: ['exists no\n-- a --\r\n--- rule ---\n----\n--flag\n>-- quoted --\n'],
});

hint('crlf-program', {
  says: /CRLF/,
  flags: [
    'stdin in\nexec sh\n-- in --\ntrue\r\n',
    'exec sh run\r\n-- run --\r\nif true; then\r\necho ok\r\nfi\r\n',
    'chmod 755 run\nexec ./run\n-- run --\n#!/bin/sh\r\n',
    "exec sh -c '. ./lib.sh'\n-- lib.sh --\ntrue\r\n",
  ],
  spares: ['exec sh run.sh\n-- run.sh --\nfalse\n-- data --\na\r\n'],
});

hint('commands-in-file', {
  says: /line 5, perhaps the cause: .* never run/,
  flags: ['echo x\ncmp stdout want\n-- want --\nx\n! stderr .\n'],
  spares: ['echo x\ncmp stdout want\n-- want --\nx\ny\n'],
});

finding('repeated-name', {
  says: /^:3: \S+ replaces the file of that name at line 2/m,
  flags: ['exists a\n-- a --\n-- a --\n', 'exists a\n-- a --\n-- ./a --\n'],
  spares: ['exists a\n-- a --\n-- d/a --\n'],
});

finding('lost-marker', {
  says: /^:3: ".*" starts no file/m,
  flags: [
    'exists a\n-- a --\n--b.txt--\n',
    'exists a\n-- a --\n-- b -- \n',
    'exists a\n-- a --\n--\tb --\n',
    'exists b\n-- a --\n--b--\n',
  ],
  spares: ['exists a\n-- a --\n--boundary--\n', 'exists a\n-- a --\n  -- indented --\n'],
});

finding('broken-marker', {
  says: /^:3: ".*" starts no file/m,
  flags: ['exists a\n-- a --\n-- b.txt\n', 'exists a\n-- a --\n-- b -- # the input\n'],
  spares: ['exists a\n-- a --\n-- a comment\n-- schema.sql\n--- a/b.txt\n--config.file\n'],
});

finding('file-as-folder', {
  says: /^:3: a cannot be both/m,
  flags: ['exists a\n-- a --\n-- a/b --\n'],
  spares: ['exists a\n-- a --\n-- ab/a --\n'],
});

const STUB = 'env PATH=$WORK/bin${:}$PATH\nexec git\n-- bin/git --\n#!/bin/sh\n';

finding('stub-without-chmod', {
  says: /bin\/git is on PATH but is passed over/,
  flags: [STUB, STUB.replace('/bin${:}', '${/}bin:')],
  spares: [`chmod 755 bin/git\n${STUB}`, STUB.replace('$WORK/bin', '$WORK/other')],
});

finding('unsorted-names', {
  says: /^:3: a must come before b/m,
  params: { requireSortedNames: true },
  flags: ['exists a b\n-- b --\n-- a --\n'],
  spares: ['exists a b\n-- a --\n-- b --\n'],
});

finding('unnamed-section', {
  says: /^:\d: note: no line names want/m,
  flags: ['echo wanted\n-- want --\n', '# want\necho\n-- want --\n'],
  spares: [
    'exists ../want\n-- want --\n',
    'cd want\n-- want/a --\n',
    'exec true --in=want\n-- want --\n',
  ],
});
