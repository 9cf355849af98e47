const assert = require('node:assert/strict');
const fs = require('node:fs');
const { createRequire } = require('node:module');
const path = require('node:path');
const { describe, it } = require('node:test');
const { pathToFileURL } = require('node:url');
const { ROOT } = require('../helpers');
const { binary, install, pack, scratchDir, succeed } = require('./install');

const TOOLS = ['publint@0.3.25', '@arethetypeswrong/cli@0.18.5'];
const TYPESCRIPT = ['typescript@5.9.3', '@types/node@20.19.43'];

const EXPORTS = {
  testscript: ['run', 'runScripts'],
  'testscript/txtar': ['parse', 'parseFile', 'format', 'needsQuote', 'quote', 'unquote', 'write'],
  'testscript/commands': ['commands', 'conditions'],
  'testscript/jest': ['extract', 'getCacheKey'],
};

/** A module that imports every export in every way, and prints how many it found. */
function importingModule() {
  const blocks = Object.entries(EXPORTS).map(
    ([specifier, names], index) => `
      import { ${names} } from '${specifier}';
      import * as namespace${index} from '${specifier}';
      import default${index} from '${specifier}';
      found.push(${names.flatMap((name) => [name, `namespace${index}.${name}`, `default${index}.${name}`])});`,
  );
  return `const found = Array(); ${blocks.join('')} console.log(found.filter(Boolean).length);`;
}
const ALL_FOUND = `${3 * Object.values(EXPORTS).flat().length}\n`;

/** A repository of the checkout's files as they are now, committed or not. */
function gitUrl() {
  const dir = scratchDir();
  const isSource = (file) => !/^(\.git|node_modules|dist|build)$/.test(path.relative(ROOT, file));
  fs.cpSync(ROOT, dir, { recursive: true, filter: isSource });
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@example.com'];
  succeed(dir, ['git', 'init']);
  succeed(dir, ['git', 'add', '.']);
  succeed(dir, ['git', ...author, 'commit', '--no-gpg-sign', '-m', 'Snapshot']);
  return `git+${pathToFileURL(dir)}`;
}

function testInstallation(dir) {
  it('can be required and imported in every form', () => {
    const load = createRequire(path.join(dir, 'index.js'));
    for (const [specifier, names] of Object.entries(EXPORTS)) {
      for (const name of names) assert.ok(load(specifier)[name], `${specifier} lacks ${name}`);
    }
    fs.writeFileSync(path.join(dir, 'imports.mjs'), importingModule());
    assert.equal(succeed(dir, [process.execPath, 'imports.mjs']), ALL_FOUND);
  });

  it('runs scripts, with the dependencies that it loads late', () => {
    fs.mkdirSync(path.join(dir, 'fixtures'));
    fs.writeFileSync(path.join(dir, 'fixtures', 'given'), '');
    const main = "exports.main = () => console.log('hi');";
    fs.writeFileSync(path.join(dir, 'tool.js'), main);
    fs.writeFileSync(path.join(dir, 'a.txtar'), "exists given\ntool\nstdout '^h\\w$'\n");
    const programs = { tool: { path: 'tool.js', warm: true } };
    const params = JSON.stringify({ files: '*.txtar', fixtures: 'fixtures', programs });
    fs.writeFileSync(path.join(dir, 'a.test.js'), `require('testscript').run(${params});`);
    assert.match(succeed(dir, [process.execPath, '--test', 'a.test.js']), /pass 1\n/);
  });

  it('has its three commands', () => {
    succeed(dir, [binary(dir, 'txtar-x'), '-C', 'tree'], '-- a --\nhello\n');
    const archive = succeed(dir, [binary(dir, 'txtar-c'), 'tree']);
    assert.equal(archive, '-- a --\nhello\n');
    const script = `exec cat a\nstdout hello\n${archive}`;
    assert.match(succeed(dir, [binary(dir, 'testscript')], script), /1 passed/);
  });
}

describe('from the tarball', () => {
  const tarball = pack();
  const dir = install([...TOOLS, ...TYPESCRIPT], { from: tarball });
  testInstallation(dir);

  it('satisfies publint', () => {
    assert.match(succeed(dir, [binary(dir, 'publint'), '--strict', tarball]), /All good/);
  });

  it('satisfies arethetypeswrong', () => {
    assert.match(succeed(dir, [binary(dir, 'attw'), tarball]), /No problems found/);
  });

  it('compiles and runs as TypeScript, to either kind of module', () => {
    const sources = ['typed.cts', 'typed.mts'];
    for (const file of sources) fs.writeFileSync(path.join(dir, file), importingModule());
    succeed(dir, [binary(dir, 'tsc'), '--strict', '--module', 'node16', ...sources]);
    for (const file of ['typed.cjs', 'typed.mjs']) {
      assert.equal(succeed(dir, [process.execPath, file]), ALL_FOUND);
    }
  });

  it('gives editors help on each function, each param and each member of `ts` and `env`', () => {
    const ts = require(path.join(dir, 'node_modules', 'typescript'));
    const entry = path.join(dir, 'node_modules', 'testscript', require('../../package.json').types);
    const program = ts.createProgram([entry], { module: ts.ModuleKind.Node16 });
    const checker = program.getTypeChecker();
    const exported = checker.getSymbolAtLocation(program.getSourceFile(entry));
    const find = (name) =>
      checker.getAliasedSymbol(checker.tryGetMemberInModuleExports(name, exported));
    const members = ['Params', 'ProgramOptions', 'TestScript', 'Env'].flatMap((name) =>
      checker.getDeclaredTypeOfSymbol(find(name)).getProperties(),
    );
    assert.ok(members.some(({ name }) => name === 'updateScripts'));
    const bare = [...EXPORTS.testscript.map(find), ...members]
      .filter((symbol) => symbol.getDocumentationComment(checker).length === 0)
      .map(({ name }) => name);
    assert.deepEqual(bare, []);
  });
});

describe('from a git URL', () => testInstallation(install([], { from: gitUrl() })));

describe('without optional dependencies', () => {
  const dir = install([], { flags: ['--omit=optional'] });
  testInstallation(dir);

  it('fails a script that needs a terminal, naming what to install', async () => {
    const load = createRequire(path.join(dir, 'index.js'));
    const scripts = { ttyin: 'ttyin input\nexec cat\n', 'pty-run': 'pty-run input cat\n' };
    for (const [name, script] of Object.entries(scripts)) {
      const files = path.join(dir, `${name}.txt`);
      fs.writeFileSync(files, `${script}-- input --\nhello\n`);
      const { commands: cmds } = load('testscript/commands');
      const [result] = await load('testscript').runScripts({ files, cmds, programs: {} });
      assert.equal(result.status, 'fail');
      assert.match(result.failures[0].message, /npm install --save-dev @lydell\/node-pty@\d/);
    }
  });
});
