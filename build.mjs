// Bundles each entry point: loading hundreds of small files would triple the start-up time.
// A module that the source requires on first use is in the bundle, but is evaluated only then.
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

await build({
  entryPoints: {
    index: 'src/index.ts',
    cli: 'src/cli/bin/testscript.ts',
    main: 'src/cli/main.ts',
    txtar: 'src/core/txtar/index.ts',
    commands: 'src/features/commands/index.ts',
    jest: 'src/hosts/reruns/jest-extractor.ts',
    coverage: 'src/hosts/coverage/jest-reporter.ts',
    runner: 'src/features/warm/worker/runner.ts',
    server: 'src/features/warm/worker/server.ts',
    stub: 'src/features/fakes/stub-program.ts',
    'txtar-c': 'src/cli/bin/txtar-c.ts',
    'txtar-x': 'src/cli/bin/txtar-x.ts',
  },
  outdir: 'dist',
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'cjs',
  target: 'node20',
  // V8 builds the Unicode classes of a literal as it parses the file, used or not.
  supported: { 'regexp-unicode-property-escapes': false },
  // Less text to parse at each start. Names stay, for stack traces.
  minifyWhitespace: true,
  lineLimit: 200,
  plugins: [plainRequires],
  // Never run. arethetypeswrong reads only a bundle's first list of exports, a lazy module's.
  footer: { js: '0 && (module.exports.default = {});' },
  logLevel: 'warning',
});
