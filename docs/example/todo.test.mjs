import * as testscript from 'testscript';

testscript.run({
  name: 'todo',
  dir: new URL('testdata', import.meta.url),
  programs: { todo: new URL('todo.mjs', import.meta.url) },
  setup(env) {
    env.setenv('HOME', env.workDir);
  },
  cmds: {
    stdout2env(ts, _neg, [name]) {
      ts.setenv(name, ts.readFile('stdout').trimEnd());
    },
    defer(ts, _neg, [program, ...args]) {
      ts.defer(() => ts.exec(program, ...args));
    },
  },
});
