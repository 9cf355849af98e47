// Random scripts in the part of the language that Debian's testscript (v1.9.0) has, and in which
// we do not differ on purpose.
const fc = require('fast-check');

const one = fc.constantFrom;
const line = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((words) => words.filter(Boolean).join(' '));
const some = (arbitrary, maxLength = 2) =>
  fc.array(arbitrary, { minLength: 1, maxLength }).map((words) => words.join(' '));
const glued = (...pieces) =>
  fc.array(one(...pieces), { minLength: 1, maxLength: 4 }).map((parts) => parts.join(''));
const mostly = (usual, rare) =>
  fc.oneof({ arbitrary: usual, weight: 6 }, { arbitrary: rare, weight: 1 });

// No path here can lead out of $WORK, even after a cd.
const file = mostly(
  one('a', 'b', 'same', 'd/c', '$WORK/a', '${WORK}${/}b', "'with space'", 'quoted'),
  one('d', 'd/', 'e', 'new', 'd/new', 'a/x', './a', 'd/../a', 'a/', 'link', '-p', 'empty'),
);
const source = fc.oneof(file, one('stdout', 'stderr'));
const word = glued(
  'a',
  'b',
  'é',
  "'x y'",
  "''",
  "'it''s'",
  '$A',
  '${A}',
  '${B@R}',
  '$B',
  '$U',
  '$$',
  '$',
  '${',
  '}',
  '"',
  '\\',
  '$1',
  '.',
  '#',
);
const pattern = glued(
  'a',
  'b',
  'one',
  'é',
  '^',
  '$',
  '.',
  '*',
  '+',
  '?',
  '|',
  '\\n',
  '\\w',
  '\\s',
  '[ab]',
  '[^a]',
  '(?i)',
  '(?s)',
  '(',
  ')',
  '\\b',
  '\\A',
  '\\z',
  '{2}',
  '\\pL',
  'x y',
).map((text) => `'${text}'`);
const not = mostly(one(''), one('!'));
const either = one('', '!');
const count = mostly(one(''), one('-count=1', '-count=2', '-count=3', '-count=0', '-count=x'));
const condition = mostly(
  one(''),
  some(
    one(
      '[unix]',
      '[!unix]',
      '[linux]',
      '[windows]',
      '[!darwin]',
      '[exec:sh]',
      '[exec:absent]',
      '[symlink]',
      "'[ ! plan9 ]'",
      '[nonsense]',
    ),
  ),
);

const succeeding = fc.oneof(
  line('exec echo', some(word, 3)),
  line('exec printf %s', word),
  line("exec sh -c 'echo $0 >&2; cat'", word),
  line('exec cat', file),
  line('env', some(fc.tuple(one('A', 'B'), word).map((pair) => pair.join('=')))),
  line('stdin', source),
  line('cp', source, one('new', 'e', 'd', 'b')),
  line('mkdir', some(one('e', 'e/f', 'd', 'new'))),
  line('# a phase'),
  // The pair keeps a job from running at the end, which v1.9.0 takes for a failure.
  line(
    not,
    'exec',
    one('echo job', 'cat', 'false'),
    one('&\nwait', '&j&\nwait j', '&j&\nwait', '&\nwait j\nwait'),
  ),
);

const checking = fc.oneof(
  line(either, one('stdout', 'stderr'), count, fc.oneof(pattern, word)),
  line(either, 'grep', count, pattern, file),
  line(either, one('cmp', 'cmpenv'), source, one('template', './b', './same', './empty', './new')),
  line(either, 'exists', mostly(one(''), one('-readonly')), some(file)),
  line(not, one('mv', 'cp'), file, file),
  line(not, one('rm', 'mkdir', 'unquote', 'unix2dos'), some(file)),
  line(not, 'cd', one('d', 'e', '$WORK', 'a')),
  line('chmod', one('444', '644', '0755', '888', '7777'), file),
  line('symlink link', mostly(one('->'), one('to')), one('a', 'd', 'absent')),
  line(either, 'exec', one('true', 'false', 'absent', './a', './d', "sh -c 'exit 2'", "''")),
  line(
    not,
    one('stop', 'skip', 'wait', 'cd', 'cmp', 'exec', 'grep', 'stdin', 'unknown', "'", '!'),
    mostly(one(''), some(one('a', 'b'))),
  ),
);

const FILES = `-- a --
one a
two b
-- b --
aab é
-- same --
one a
two b
-- d/c --
x y
-- with space --
-- empty --
-- quoted --
>one
-- template --
$A
`;

const script = fc
  .array(
    fc.oneof(
      { arbitrary: succeeding, weight: 3 },
      { arbitrary: line(condition, checking), weight: 2 },
    ),
    { minLength: 3, maxLength: 12 },
  )
  .map((lines) => `${lines.join('\n')}\n${FILES}`);

exports.generateScripts = (seed, count) => fc.sample(script, { seed, numRuns: count });
