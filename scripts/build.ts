/** Builds dist/: the command line as a bundle, which starts fast, and the library with its types. */
import { build, type BuildOptions } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const BIN = 'dist/bin/pagewalk.cjs';

const COMMON: BuildOptions = {
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  outdir: 'dist/bin',
  logLevel: 'warning',
};

rmSync('dist', { recursive: true, force: true });

// One file each. A module that is imported dynamically is still run only when it is asked for.
await build({
  ...COMMON,
  entryPoints: [
    { in: 'src/cli/main.ts', out: 'main' },
    { in: 'src/cli/sweep/sweep-worker.ts', out: 'sweep-worker' },
  ],
  bundle: true,
  // These find files of their own at run time, or are large and loaded by one command.
  external: ['./tsx.mjs', 'tinypool', 'echarts'],
  alias: { 'tsx/esm/api': './tsx.mjs' },
  // A script that is compiled from a cache has neither import() nor import.meta.
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'bundleUrl', 'import.meta.resolve': 'undefined' },
  banner: {
    js: "'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;",
  },
});
await build({ ...COMMON, entryPoints: [{ in: 'src/cli/launch.cts', out: 'pagewalk' }] });
chmodSync(BIN, 0o755);
// Only tsx's ES build finds its own hooks, and require() would choose the other.
writeFileSync('dist/bin/tsx.mjs', "export { tsImport } from 'tsx/esm/api';\n");

const saveCache = `const { script, cache } = require('./${BIN}');
  process.on('exit', () => require('node:fs').writeFileSync(cache, script.createCachedData()));`;
const typicalRun = ['run', 'asm-examples/sort.s', '-D', 'N=20000', '--frames', '8'];
execFileSync(process.execPath, ['-e', saveCache, ...typicalRun], { stdio: 'pipe' });

if (!process.argv.includes('--bin-only')) {
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [compiler, '-p', 'tsconfig.lib.json'], { stdio: 'inherit' });
}
