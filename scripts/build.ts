/**
 * Builds dist/: the command line, and the library with its types. Both are bundles, which start
 * fast, and hold only what they use of other packages.
 */
import { build, type BuildOptions, type Plugin } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { notices, packageOf } from './licenses.js';

const BIN = 'dist/bin/pagewalk.cjs';

const COMMON: BuildOptions = {
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  outExtension: { '.js': '.cjs' },
  outdir: 'dist/bin',
  logLevel: 'warning',
};

/** The parts of ECharts that are used go in a file of their own, which only a chart loads. */
const chartParts = new Set<string>();
const chartsApart: Plugin = {
  name: 'charts-apart',
  setup(bundler) {
    bundler.onResolve({ filter: /^echarts\// }, ({ importer }) => {
      const imports = /^import (\{[^}]*\} from 'echarts\/\w+';)/gm;
      for (const [, names] of readFileSync(importer, 'utf8').matchAll(imports))
        chartParts.add(`export ${names}`);
      return { path: './echarts.cjs', external: true };
    });
  },
};

rmSync('dist', { recursive: true, force: true });

// One file each. A module that is imported dynamically is still run only when it is asked for.
const command = await build({
  ...COMMON,
  metafile: true,
  plugins: [chartsApart],
  entryPoints: [
    { in: 'src/cli/main.ts', out: 'main' },
    { in: 'src/cli/sweep/sweep-worker.ts', out: 'sweep-worker' },
    { in: 'src/cli/grade/grade-worker.ts', out: 'grade-worker' },
  ],
  bundle: true,
  // These find files of their own at run time.
  external: ['./tsx.mjs', 'tinypool'],
  alias: { 'tsx/esm/api': './tsx.mjs' },
  // A script that is compiled from a cache has neither import() nor import.meta.
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'bundleUrl', 'import.meta.resolve': 'undefined' },
  banner: {
    js: "'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;",
  },
});
const charts = await build({
  ...COMMON,
  metafile: true,
  stdin: { contents: [...chartParts].join('\n'), loader: 'ts', resolveDir: '.' },
  outdir: undefined,
  outfile: 'dist/bin/echarts.cjs',
  bundle: true,
  minify: true,
  define: { 'process.env.NODE_ENV': '"production"' },
});
await build({ ...COMMON, entryPoints: [{ in: 'src/cli/launch.cts', out: 'pagewalk' }] });
chmodSync(BIN, 0o755);
// Only tsx's ES build finds its own hooks, and require() would choose the other.
writeFileSync('dist/bin/tsx.mjs', "export { tsImport } from 'tsx/esm/api';\n");

const saveCache = `process.argv.splice(1, 0, 'pagewalk');
  const { script, cache } = require('./${BIN}');
  process.on('exit', () => require('node:fs').writeFileSync(cache, script.createCachedData()));`;
const typicalRun = ['run', 'asm-examples/sort.s', '-D', 'N=20000', '--frames', '8'];
execFileSync(process.execPath, ['-e', saveCache, ...typicalRun], { stdio: 'pipe' });

if (!process.argv.includes('--bin-only')) {
  const library = await build({
    entryPoints: ['src/index.ts'],
    outfile: 'dist/lib/index.js',
    bundle: true,
    format: 'esm',
    target: 'es2022',
    logLevel: 'warning',
    metafile: true,
  });
  const modules = [command, charts, library].flatMap(({ metafile }) =>
    Object.keys(metafile.inputs),
  );
  const packages = new Set(modules.flatMap((module) => packageOf(module) ?? []));
  writeFileSync('dist/licenses.txt', notices([...packages].sort()));
  const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [compiler, '-p', 'tsconfig.lib.json'], { stdio: 'inherit' });
}
