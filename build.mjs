// Bundles each entry point: loading a hundred small files would triple the start-up time.
// tsc has already checked the source, and written the types to dist/ and single modules,
// which only the unit tests load, to build/.
import { build } from 'esbuild';

await build({
  entryPoints: {
    index: 'src/index.ts',
    txtar: 'src/txtar/index.ts',
    commands: 'src/extras/index.ts',
    runner: 'src/process/warm/worker/runner.ts',
    cli: 'src/cli/bin/testscript.ts',
    'txtar-c': 'src/cli/bin/txtar-c.ts',
    'txtar-x': 'src/cli/bin/txtar-x.ts',
  },
  outdir: 'dist',
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  logLevel: 'warning',
});
