// Bundles each entry point: loading a hundred small files would triple the start-up time.
// tsc has already checked the source, and written the types to dist/ and single modules,
// which only the unit tests load, to build/.
import fs from 'node:fs';
import { build } from 'esbuild';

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

for (const name of fs.readdirSync('dist')) {
  if (name.endsWith('.cache')) fs.rmSync(`dist/${name}`);
}

const common = {
  outdir: 'dist',
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  plugins: [plainRequires],
  // V8 builds the Unicode classes of a literal as it parses the file, used or not.
  supported: { 'regexp-unicode-property-escapes': false },
  // Never run. arethetypeswrong reads only a bundle's first list of exports, a lazy module's.
  footer: { js: '0 && (module.exports.default = {});' },
  logLevel: 'warning',
};

await build({
  ...common,
  entryPoints: {
    index: 'src/index.ts',
    txtar: 'src/txtar/index.ts',
    commands: 'src/extras/index.ts',
    jest: 'src/hosts/reruns/jest-extractor.ts',
    runner: 'src/process/warm/worker/runner.ts',
    server: 'src/process/warm/worker/server.ts',
    cli: 'src/cli/bin/testscript.ts',
    'txtar-c': 'src/cli/bin/txtar-c.ts',
    'txtar-x': 'src/cli/bin/txtar-x.ts',
  },
});

// The command reads all of this at every start, so its size is a good part of a short run.
await build({
  ...common,
  entryPoints: { main: 'src/cli/main.ts' },
  minifyWhitespace: true,
  lineLimit: 200,
});

// One character beyond ASCII, as esbuild leaves in a regexp, would double the text's size in memory.
const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
fs.writeFileSync(
  'dist/main.js',
  fs.readFileSync('dist/main.js', 'utf8').replace(/[\x80-\uffff]/g, escaped),
);
