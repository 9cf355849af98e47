// Rules whose facts are quicker to state than to bring about.
const assert = require('node:assert/strict');
const { test } = require('node:test');
const { Registry } = require('../../../build/core/registry');
const { goCommands } = require('../../../build/core/commands');
const { indexScript } = require('../../../build/features/diagnoses/update/new-golden');
const { ParsedScript } = require('../../../build/features/diagnoses/parsed-script');
const { mergeConflict } = require('../../../build/features/diagnoses/merge-conflict');
const {
  COMMAND_HINTS,
  misplacedFile,
} = require('../../../build/features/markdown/diagnoses/failed-command');
const { NEW_GOLDEN_REFUSALS } = require('../../../build/features/diagnoses/update/new-golden');
const { NOT_UPDATED_HINTS } = require('../../../build/features/diagnoses/update/not-updated');
const { TREE_CONTENT_REFUSALS } = require('../../../build/features/diagnoses/update/tree-content');

const bytes = (text) => Buffer.from(text);

/** Each example says how it differs from `usual`: one that is flagged, then one that is spared. */
function examples(rules, usual, byName) {
  for (const [name, [says, flags, spares]] of Object.entries(byName)) {
    test(`rule ${name}`, () => {
      const rule = rules.find((one) => one.name === name);
      assert.match(rule.check({ ...usual, ...flags }), says);
      assert.ok(!rule.check({ ...usual, ...spares }));
    });
  }
}

const notFound = bytes('bash: x: command not found\n');
examples(
  [...COMMAND_HINTS, misplacedFile],
  {
    stdout: bytes(''),
    stderr: bytes(''),
    status: 1,
    text: 'x',
    syntax: [],
    expected: [],
    printed: new Set(),
    asOutput: (line) => `${line} (esc)`,
    liesBesidePage: (file) => file === 'in.txt',
  },
  {
    unparsable: [
      /could not parse/,
      { stderr: bytes('bash: eval: line 1: syntax error\n') },
      { stderr: bytes('app: syntax error\n') },
    ],
    'no-program': [/could not find/, { status: 127, stderr: notFound }, { stderr: notFound }],
    'misplaced-file': [/\$ROOT\/in.txt/, { text: 'cat in.txt' }, { text: 'cat out.txt' }],
    'output-as-syntax': [
      /read as syntax/,
      { syntax: ['? 1'], printed: new Set(['? 1']) },
      { syntax: ['? 1'] },
    ],
    'output-as-command': [/is part of it/, { text: 'x\ny', status: 127 }, { status: 127 }],
    'comment-as-output': [
      /write a comment/,
      { expected: ['# a'] },
      { expected: ['# a'], printed: new Set(['# a']) },
    ],
  },
);

const script = (text) => ({
  archive: indexScript(new ParsedScript(bytes(text), 1, new Registry(goCommands, []))),
});
examples(
  NEW_GOLDEN_REFUSALS,
  { ...script('cmp stdout a.out\n'), name: 'a.out', existingFolder: '', output: [] },
  {
    'outside-work': [/outside/, { name: undefined }, {}],
    'unfit-name': [/cannot hold/, { name: 'a ' }, { name: 'a b' }],
    'named-by-another-line': [
      /line 1 names/,
      script('exec cc -o a.out\n'),
      script('exec cc a.outer\n'),
    ],
    'compared-as-output': [/line 1 takes/, script('cmp a.out want\n'), {}],
    'named-by-program': [
      /the output names/,
      { output: [bytes('wrote a.out')] },
      { output: [bytes('done')] },
    ],
    'in-folder-of-program': [
      /folder d/,
      { existingFolder: 'd' },
      { existingFolder: 'd', ...script('mkdir d\n') },
    ],
  },
);

examples(
  TREE_CONTENT_REFUSALS,
  { want: 'want/a', data: bytes('é\n'), variables: [] },
  {
    'binary-file': [/not text/, { data: bytes('\0') }, {}],
    'file-with-marker': [/unquote want\/a/, { needsUnquote: true }, { needsTrim: true }],
    'file-without-final-newline': [/trimnl want\/a/, { needsTrim: true }, { needsUnquote: true }],
    'file-with-varying-value': [/use -match/, { variables: ['$WORK'] }, {}],
  },
);

examples(
  NOT_UPDATED_HINTS,
  { name: 'cmp', expects: 'failure' },
  {
    'negated-comparison': [
      /leaves "! cmp" alone/,
      { message: 'a and b do not differ' },
      { message: 'open a: no such file' },
    ],
  },
);

test('rule merge-conflict', () => {
  const linesOf = (...lines) =>
    mergeConflict.check({ lines, firstLine: 1 }).map(({ line }) => line);
  assert.deepEqual(linesOf('a', '<<<<<<< HEAD', '=======', '>>>>>>> topic'), [2]);
  assert.deepEqual(linesOf('<<<<<<< HEAD', '>>>>>>> topic', '======='), []);
});
