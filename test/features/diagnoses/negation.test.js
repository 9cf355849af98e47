// Checks that hold, or miss, for a reason that nobody sees.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { finding, hint, runAll, warning } = require('./examples');

const print = (text) => `exec printf '${text}'\n`;

warning('pattern-as-text', {
  says: /:2: this "!" holds by accident: \w+ has this very text, but ".*" is special/,
  flagsInRun: [
    "echo '[ERROR] build failed'\n! stdout '[ERROR] build failed'\n",
    "echo 'open(2) failed.'\n! stdout '^open(2) failed\\.$'\n",
    "echo\n! grep '1+1' f\n-- f --\n1+1\n",
  ],
  spares: [
    "echo fine\n! stdout '(error|panic)'\n",
    "echo 'x open(2)'\n! stdout '^open(2)'\n",
    "echo 'a\\.b'\n! stdout 'a\\.b'\n",
    "echo 'open 2'\n! stdout -F 'open(2)'\n",
  ],
});

warning('unquoted-variable', {
  says: /:3: this "!" holds by accident: .* write \$\{V@R\}/,
  flagsInRun: ["env 'V=a (b)'\necho $V done\n! stdout $V.*done\n"],
  spares: ["env 'V=a (b)'\necho other\n! stdout $V\n", "env 'V=a|b'\necho c\n! stdout $V\n"],
});

warning('unseen-difference', {
  params: { strict: true },
  says: /this "!" holds only because of (?:colours|carriage returns|no-break spaces)/,
  flagsInRun: [
    `${print('\\033[31merror\\033[0m: bad')}! stdout 'error: bad'\n`,
    '! grep ^a$ f\r\n-- f --\r\na\r\n',
    "echo a b\n! stdout 'a\u00a0b'\n",
    `${print('a\\r\\n')}! cmp stdout f\n-- f --\na\n`,
  ],
  spares: [
    `${print('\\033[31mok\\033[0m\\r\\n')}! stdout error\n`,
    'echo a\n! cmp stdout f\n-- f --\nb\n',
  ],
});

hint('read-as-pattern', {
  says: /add -F to take it as text|write \$\{D@R\}|if no-break spaces were ignored/,
  flags: [
    "echo '2 file(s)'\nstdout '2 file(s)'\n",
    "echo 'f(a'\nstdout 'f(a'\n",
    "env 'D=out\\Logs'\necho $D\nstdout $D\n",
    "echo 'a\u00a0b'\nstdout 'a b'\n",
  ],
  spares: ["echo other\nstdout '2 file(s)'\n", "echo 'f(a)'\nstdout -count=2 -F 'f(a)'\n"],
});

warning('command-behind-cr', {
  says: /:1: the "exec" after a carriage return never runs/,
  flags: ["# it's a note\rexec false\necho\n", 'echo a\r! exec true\n'],
  spares: ['echo a\r\necho b\r\n', "echo 'a\rexec b'\n", 'echo a\rb\n'],
});

warning('unset-in-name', {
  params: { strict: true },
  says: /:2: (?:warning: )?\$id is not set, so it is left out of the name/,
  flags: ['exists routes\n-- routes/$id.tsx --\n'],
  spares: ['exists routes\n-- routes/$$id.tsx --\n-- $WORK/a$exe --\n'],
});

finding('malformed-golden', {
  says: /:[34]: (?:in .*: error parsing regexp|\S+ is not valid JSON)/,
  flags: [
    'echo\ncmpmatch stdout want\n-- want --\n{{id:/(a/}}\n',
    'cd .\ncmptree -match . $WORK/want\n-- want/f --\n/[a/\n',
    'echo\ncmpenvJSON want stdout\n-- want --\n{"a": "$V",}\n',
  ],
  spares: [
    'echo\ncmpmatch stdout want\n-- want --\n/* a comment */\n',
    'echo\ncmp stdout want\n-- want --\n/[a/\n',
    'echo\ncmpenvJSON stdout want\n-- want --\n{"$K": $V, "b": "\\$V"}\n',
    'unquote want\ncmpenvJSON stdout want\n-- want --\n>{}\n',
  ],
});

test('"!" does not accept a golden file that is malformed, or one that does match', async (t) => {
  const script = (output, want) => `echo ${output}\n! cmpmatch stdout want\n-- want --\n${want}\n`;
  const results = await runAll(t, [
    script('a', '/(a/'),
    script('a', 'other\n{{x:/[/}}'),
    script('a b a b', '{{x:*}} {{x}}'),
    script('a'.repeat(101), Array.from({ length: 101 }, (_, index) => `{{c${index}:*}}`).join('')),
    script('a b c', '{{x:*}} {{x}}'),
  ]);
  const messages = results.map(({ failures }) => failures[0]?.message.replace(/: .*/, ''));
  assert.deepEqual(messages, [
    'line 1 of the golden file can never match',
    'line 2 of the golden file can never match',
    'stdout unexpectedly matches want',
    'a line of expected output has more than 100 captures, which is the limit',
    undefined,
  ]);
});
