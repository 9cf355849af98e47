const assert = require('node:assert/strict');
const { test } = require('node:test');
const { cmds } = require('../update/helpers');
const { hint, runAll } = require('./examples');

const script = ([printed, golden, compare = 'cmp']) =>
  `emit '${printed}\\n'\n${compare} stdout want\n-- want --\n${golden}\n`;

/** Each example is what a program prints, and the golden file that an update replaces with it. */
function inUpdate(kind, name, { says, flags, spares }) {
  test(`${kind} ${name}`, async (t) => {
    const scripts = [...flags, ...spares].map((one) => (Array.isArray(one) ? script(one) : one));
    const results = await runAll(t, scripts, { updateScripts: true, cmds, redact: ['KEY'] });
    for (const [index, { updated, failures, warnings }] of results.entries()) {
      const said = [...failures.map(({ message }) => message), ...warnings].join('\n');
      const isFlagged = index < flags.length;
      assert.match(said, isFlagged ? says : /^$/, `${scripts[index]}\n${said}`);
      assert.equal(updated, !isFlagged || kind === 'warning', scripts[index]);
    }
  });
}
const refusal = (name, examples) => inUpdate('refusal', name, examples);
const warning = (name, examples) => inUpdate('warning', name, examples);

refusal('conflict-in-golden', {
  says: /would lose line \d, .*merge conflict/,
  flags: [
    ['a', '<<<<<<< HEAD\na\n=======\nb\n>>>>>>> topic'],
    ['a', '<<<<<<< HEAD\na\n-- b --\n=======\n>>>>>>> topic'],
    ['a', 'a\n>>>>>>> topic'],
  ],
  spares: [
    ['<<<<<<< x\\n=======\\n>>>>>>> y', '<<<<<<< a\n=======\n>>>>>>> b'],
    ['a', 'Title\n======='],
  ],
});
refusal('file-below-near-marker', {
  says: /would lose line 5, ".*in.*", starts no file/,
  flags: [
    ['a', 'a\n-- in -- \nmine'],
    ['b', 'a\n--in--\nmine', 'cmpmatch'],
    ['-- b -- ', 'a\n-- in -- \nmine'],
  ],
  spares: [
    ['b\\n -- more --', 'a\n -- more --'],
    ['--part2--', '--part1--'],
    ['a', '--------'],
  ],
});
refusal('file-below-broken-marker', {
  says: /starts no file: a marker is "-- name --" on a line of its own/,
  flags: [
    ['a', 'a\n-- in.txt\nmine'],
    ['a', 'a\n--- src/in ---\nmine'],
    ['a', 'a-- in --\nmine'],
  ],
  spares: [
    ['--- b/new.txt', '--- a/old.txt'],
    ['a', '--- a/in.txt\n+++ b/in.txt'],
    ['a', '-- nothing'],
    ['a', '- in.txt\n--verbose'],
  ],
});
refusal('commands-below-marker', {
  says: /looks like a command, but is part of the file want/,
  flags: [
    ['a', 'a\nexec true'],
    ['b', "a\n! stderr .\nstdout 'x'", 'cmpmatch'],
    ['a', 'a\n\nmkdir d\ncd d'],
  ],
  spares: [
    ['exec new', 'exec old'],
    ['a', 'stdout is not a terminal'],
    ['a', 'Commands:\n  exec cmd\nhelp me\nstatus ok'],
    ['a', 'Run:\n\n  cd app\n  exec sh'],
  ],
});
refusal('comment-above-marker', {
  says: /looks like a comment/,
  flags: [['a', 'a\n\n# the input\n-- in --']],
  spares: [
    ['a\\n# fail 0', 'a\n# fail 1'],
    ['a', '# Title\ntext'],
    ['a', '# Title'],
  ],
});

warning('stored-with-variables', {
  says: /refers to \$\{WORK\}: compare it with cmpenv/,
  flags: ['echo $WORK\ncmp stdout want\n'],
  spares: ['echo $WORK\ncmpenv stdout want\n', ['$WORK', 'old']],
});
warning('stored-quoted', {
  says: /add "unquote want"/,
  flags: [['-- a --', 'old']],
  spares: [['-- a --', 'old', 'cmpmatch']],
});
warning('stored-with-newline', {
  says: /add "trimnl want"/,
  flags: ['emit a\ncmp stdout want\n'],
  spares: ['emit a\ncmpmatch stdout want\n'],
});
warning('stored-inexactly', {
  says: /cannot be stored exactly/,
  flags: ['env KEY=a.b.c\necho ${KEY@R}\ncmpenv stdout want\n'],
  spares: ['env KEY=a.b.c\necho $KEY\ncmpenv stdout want\n'],
});
warning('stored-temporary-path', {
  says: /holds a temporary path/,
  flags: ['echo $WORK.lock\ncmpenv stdout want\n'],
  spares: ['echo $WORK.lock\ncmpmatch stdout want\n', ['/tmp/x', 'old']],
});
warning('mixed-line-ends', {
  says: /end in LF, and those of the script in CRLF/,
  flags: ['echo a\r\ncmp stdout want\r\n-- want --\r\na\r\n'],
  spares: ["emit 'a\\r\\n'\r\ncmp stdout want\r\n", ['a', 'a\r']],
});
warning('changed-by-script', {
  says: /the script changes it/,
  flags: [`replace old older want\n${script(['a', 'old'])}`],
  spares: [`unquote want\n${script(['a', '>old'])}`],
});
warning('read-elsewhere', {
  says: /another command read its old content/,
  flags: [`grep old want\n${script(['a', 'old'])}`],
  spares: [`exists want\n${script(['a', 'old'])}`],
});
warning('replaced-undefined-pattern', {
  says: /the update replaced ".*": no pattern is named/,
  flags: [
    ['pid 12', 'pid [PID]', 'cmpmatch'],
    ['v 1.2', 'v [version]', 'cmpmatch'],
    ['[INFO] 12', '[INFO] [PID]', 'cmpmatch'],
  ],
  spares: [
    ['[WARN] a', '[INFO] a', 'cmpmatch'],
    ['[INFO] b', '[INFO] a', 'cmpmatch'],
    ['usage: x file', 'usage: x [options]', 'cmpmatch'],
    ['[WARN] a', '[INFO] a'],
  ],
});
warning('replaced-wildcard', {
  says: /replaced "took \[\.\.\]ms"; if the new text varies/,
  flags: [['done', 'took [..]ms', 'cmpmatch']],
  spares: [['it took 2ms', 'took [..]ms', 'cmpmatch']],
});

const failing = (printed, golden) => script([printed, golden, 'cmpmatch']);
for (const [name, says, flagged, spared] of [
  [
    'undefined-pattern',
    /no pattern is named (?:PID, so|CDW \(did)/,
    ['[PID]', '[CDW]'],
    ['[INFO] a'],
  ],
  ['bare-ellipsis', /the wildcard is "\[\.\.\]"/, ['a...'], ['a[...]b']],
  ['bad-regexp-line', /not RE2 syntax/, ['/(?=a)/'], ['/a/']],
  ['uncaptured-name', /no earlier command captured \{\{id\}\}/, ['{{id}}'], ['a{{id:*}}{{id}}']],
  ['expected-no-break-space', /no-break space/, ['a\u00a0b'], ['a b']],
]) {
  const all = (goldens) => goldens.map((golden) => failing('12\\n[INFO] b', `${golden}\n[INFO] c`));
  hint(name, { says, flags: all(flagged), spares: all(spared), params: { cmds } });
}
