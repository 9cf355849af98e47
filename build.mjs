// Bundles each entry point: loading a hundred small files would triple the start-up time.
// tsc has already checked the source, and written the types to dist/ and single modules,
// which only the unit tests load, to build/.
import fs from 'node:fs';
import path from 'node:path';
import { build, transform } from 'esbuild';
import { rollup } from 'rollup';

const LANGUAGE = {
  target: 'node20',
  // V8 builds the Unicode classes of a literal as it parses the file, used or not.
  supported: { 'regexp-unicode-property-escapes': false },
};

// For each `import fs from 'node:fs'`, esbuild would copy all of the module's properties at start-up.
const plainRequires = {
  name: 'plain-requires',
  setup({ onLoad }) {
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      loader: 'ts',
      contents: fs
        .readFileSync(path, 'utf8')
        .replace(/^import (\w+) from ('node:\w+');$/gm, 'const $1 = require($2);'),
    }));
  },
};

function sourceOf(written, importer) {
  const base = path.resolve(path.dirname(importer), written);
  return fs.existsSync(`${base}.ts`) ? `${base}.ts` : path.join(base, 'index.ts');
}

/** Rollup splits only at `import()`, for which it writes a promise. This takes the promise away. */
function withoutPromises(code) {
  const imports =
    /\bimported\((require\('[^']+'\))\)(?:\.then\(function \(n\) \{ return n(\.[\w$]+); \}\))?/g;
  const plain = code.replace(imports, '$1$2');
  const left = /.*(?:\bimported\(|Promise\.resolve\(\)\.then\(function ).*/.exec(plain);
  if (left) throw new Error(`is this module imported at the top of a file too?\n${left[0]}`);
  return plain;
}

/** Makes a part of each module that is required on first use. */
const splitAtRequires = {
  name: 'split-at-requires',
  resolveId: (id, importer) => (importer ? id.startsWith('.') && sourceOf(id, importer) : null),
  async transform(source, file) {
    const { code } = await transform(source, { ...LANGUAGE, loader: 'ts', sourcefile: file });
    return code.replace(/\brequire\(("\.[^"]*")\)/g, 'import($1)');
  },
  renderDynamicImport: () => ({ left: 'imported(require(', right: '))' }),
  async renderChunk(body) {
    const part = `module.exports = function (exports, require, __dirname) {${withoutPromises(body)}\n};`;
    const { code } = await transform(part, { ...LANGUAGE, minifyWhitespace: true, lineLimit: 200 });
    // One character beyond ASCII, as esbuild leaves in a regexp, would double the text's size in memory.
    return code.replace(/[\x80-\uffff]/g, escaped);
  },
};

const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** A bundle in the form that src/loading/ reads, so that a run compiles only what it uses. */
async function buildInParts(name, entry) {
  const dir = path.join('dist', name);
  fs.rmSync(dir, { recursive: true, force: true });
  const bundle = await rollup({
    input: { start: entry },
    plugins: [splitAtRequires],
    preserveEntrySignatures: 'allow-extension',
  });
  await bundle.write({
    dir,
    format: 'cjs',
    exports: 'named',
    chunkFileNames: ({ name, moduleIds }) =>
      `${name === 'index' ? path.basename(path.dirname(moduleIds.at(-1))) : name}.js`,
    esModule: false,
    externalLiveBindings: false,
    generatedCode: { constBindings: true },
    hoistTransitiveImports: false,
  });
}

await Promise.all([
  buildInParts('library', 'src/index.ts'),
  buildInParts('command', 'src/cli/main.ts'),
  build({
    ...LANGUAGE,
    entryPoints: {
      index: 'src/loading/library.ts',
      cli: 'src/loading/command.ts',
      txtar: 'src/core/txtar/index.ts',
      commands: 'src/features/commands/index.ts',
      jest: 'src/hosts/reruns/jest-extractor.ts',
      runner: 'src/features/warm/worker/runner.ts',
      server: 'src/features/warm/worker/server.ts',
      'txtar-c': 'src/cli/bin/txtar-c.ts',
      'txtar-x': 'src/cli/bin/txtar-x.ts',
    },
    outdir: 'dist',
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'cjs',
    plugins: [plainRequires],
    // Never run. arethetypeswrong reads only a bundle's first list of exports, a lazy module's.
    footer: { js: '0 && (module.exports.default = {});' },
    logLevel: 'warning',
  }),
]);
