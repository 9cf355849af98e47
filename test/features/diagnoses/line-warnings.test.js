const { warning } = require('./examples');

warning('unset-in-pattern', {
  says: /:2: \$VERSOIN is not set, so the pattern is/,
  flags: [
    'echo 1.2\nstdout ^($VERSOIN)\n',
    'echo 1.2\nstdout \\b$VERSOIN\\b\n',
    'echo 1.2\nstdout $VERSOIN\n',
    'echo 1.2\nstdout ^${VERSOIN@R}\n',
    "echo version 1.2\nstdout 'version '$VERSOIN\n",
    'echo 1.2\n! stdout v$VERSOIN-beta\n',
    'echo 1.2\ngrep $VERSOIN f\n-- f --\n',
  ],
  spares: [
    "echo '$V'\nstdout '\\$V'\n",
    'env V=\necho a\nstdout a$V\n',
    '[windows] env SUFFIX=.bat\necho run\nstdout run$SUFFIX\n',
    'echo a$NOTHING\nstdout ^a$NOTHING$\n',
    'echo a\nstdout ^a$\n',
  ],
});

warning('unset-in-path', {
  says: /:1: \$OUT is not set, so the path/,
  flags: [
    'exists $OUT\n',
    '! exists $OUT/result\n',
    '! exists log.$OUT\n',
    'cd $OUT\n',
    'exists d/$OUT\n-- d/f --\n',
  ],
  spares: [
    '! exists $WORK/result\n',
    '[windows] env OUT=.exe\n! exists a$OUT\n',
    'exists f$OUT\n-- f --\n',
  ],
});

warning('unset-in-argument', {
  says: /:1: \$OUT is not set, so \S+ is only/,
  flags: [
    '! exec test -e $OUT/x\n',
    '! exec cat $OUT\n',
    'exec grep $OUT f\n-- f --\na\n',
    'env P=$OUT/x\n',
  ],
  spares: [
    'exec echo $OUT/x\n',
    'exec true $OUT\n',
    'exec test -z $OUT\n',
    'env P=$OUT\n',
    'env P=a:$OUT\n',
  ],
});

warning('empty-alternative', {
  says: /:2: the pattern has an empty alternative/,
  flags: ["'| a | b |'", "'^| a | b |$'", "'a||b'", "'a|'", "'(?i)|a'"].map(
    (p) => `echo x\nstdout ${p}\n`,
  ),
  spares: [
    "'x|y'",
    "'x(|y)'",
    "'x[|]?'",
    "'x\\|?'",
    "'^$|x'",
    "'x|\\Q||\\E'",
    "'[[:alpha:]|]'",
  ].map((p) => `echo x\nstdout ${p}\n`),
});

warning('not-emptiness', {
  says: /:2: .* write "! std(?:out|err) \."/,
  flags: ["echo a\nstderr ''\n", 'echo a\nstdout ^$\n'],
  spares: [
    'exec true\nstdout ^$\n',
    'echo\nstdout ^$\n',
    "exec printf 'a\\n\\nb'\nstdout ^$\n",
    'env E=\necho\nstdout $E\n',
  ],
});

warning('check-cut-by-hash', {
  says: /:2: # starts a comment, even inside a word, so \S+#12 is cut short/,
  flags: [
    'echo\n! exec grep -q a#12 f\n',
    'echo issue 13\nstdout issue.#12\n',
    "echo issue 13\nstdout 'issue.'#12\n",
    'echo\n! exists a#12\n',
  ],
  spares: [
    "echo 'a#12'\nstdout 'a#12'\n",
    'echo a\nstdout a # a#12\n',
    "echo a\nstdout 'a'# comment\n",
    'echo a#comment\n',
  ],
});

warning('negated-quotes', {
  says: /this "!" holds for the wrong reason/,
  flags: [
    'echo error\n! stdout ^"error"\n',
    'echo error\n! stdout \u201eerror\u201c\n',
    'echo a\n! stdout ""\n',
    'echo error\n! stdout "error"\n',
    'echo error\n! stdout \u201cerror\u201d\n',
    '! grep "error" log\n-- log --\nerror\n',
    '! exists "my file"\n-- my file --\n',
    '! exec sh -c "exit 0"\n',
    '! exec cat "f"\n-- f --\n',
    '! exec grep "error" log\n-- log --\nerror\n',
  ],
  flagsInRun: ["exec sh -c 'echo error >&2'\n! stderr \u2018error\u2019\n"],
  spares: [
    `echo '{"username":1}'\n! stdout "name"\n`,
    'echo fine\n! stdout "error"\n',
    `echo error\n! stdout '"error"'\n`,
    `echo '"a"'\nstdout "a"\n`,
    '! exec false "a" {"b": "c"}\n',
  ],
});

warning('literal-glob', {
  says: /there are no globs, so \S+ is taken as a name and misses \S*a\.log/,
  flags: [
    '! exists [a-c].log\n-- a.log --\n',
    '! exec test -e *.log\n-- a.log --\n',
    '! exists *.log\n-- a.log --\n',
    '! exists d/**/?.log\n-- d/e/a.log --\n',
    '! exists {a,b}.log\n-- a.log --\n',
    'rm *.log\n-- a.log --\n',
  ],
  flagsInRun: ['! exec cat *.log\n-- a.log --\n', 'exec touch a.log\n! exists $WORK/*.log\n'],
  spares: [
    '! exists *.log\n-- a.txt --\n',
    "! exists '*.log'\n-- a.log --\n",
    'rm a.log\n! exists *.log\n-- a.log --\n',
    '! exec false *.log\n-- a.log --\n',
  ],
});

warning('shell-operator', {
  says: /:1: "\S+" is only an argument/,
  flags: [
    'exec echo a |false\n',
    'exec echo a; false\n',
    'exec true <in\n',
    'exec true & false\n',
    'exec true &&\n',
    'exec echo a && false\n',
    'exec echo a | false\n',
    'exec echo a > out\n',
    'exec echo a >out.txt\n',
    'exec echo a 2>&1\n',
    'exec true < in\n',
    'echo a >> out\n',
    'mkdir a && cd a\n',
    'defer true || false\n',
  ],
  spares: [
    'exec echo a|b end;\n',
    'exec true &\n',
    "exec echo '|' '&&' '>' a\n",
    "exec sh -c 'echo a | cat > f'\n",
    'exec echo >=1.2 >2 <html>\n',
    'exec find . -exec true ; -print\n',
    'exec echo --separator |\n',
    'replace | , f\n-- f --\n',
    'symlink a -> b\n',
  ],
});

warning('env-runs-nothing', {
  says: /:1: env takes "\S+" for the name of a variable/,
  flags: [
    'env A=1 my_cli --flag=x\n',
    'env -i false\n',
    'env MODE=test false\n',
    'env A=1 ./run.sh arg\n',
    'env GREETING=hello world\n',
    'env MODE test\n',
    'env -u HOME\n',
  ],
  spares: [
    'env\n',
    'env A=1 A\n',
    'env A=1 UNSET\n',
    'env a=1 a\n',
    'env A=1 http_proxy exe\n',
    'env x y\n',
  ],
});

const cmds = {
  no: () => false,
  later: async () => false,
  zero: () => 0,
  bare(ts) {
    ts.log('checked');
  },
  unused: (ts, _neg, args) => ts.log(args),
  // biome-ignore lint/correctness/noUnusedFunctionParameters: that is the slip
  remarks(ts, neg) {
    ts.log('neg'); // neg
  },
  heeds: (ts, neg = false) => ts.log(neg),
  rest: (...args) => args[0].log(args[1]),
  serve: (ts) => ts.start('false'),
};

warning('returns-false', {
  says: /:1: \w+ returned false, which fails nothing/,
  params: { cmds },
  flagsInRun: ['no\n', 'later\n'],
  spares: ['zero\n', '? no\n', 'bare\n'],
});

warning('ignores-negation', {
  says: /:1: \w+ never looks at neg/,
  params: { cmds },
  flags: ['! bare\n', '! unused\n', '! remarks\n'],
  spares: ['! heeds\n', '! rest\n', '! serve\nwait\n', 'unused\n'],
});
