/** Builds dist/: the command line as a bundle, which starts fast, and the library with its types. */
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

rmSync('dist', { recursive: true, force: true });

await build({
  entryPoints: [
    { in: 'src/cli/main.ts', out: 'pagewalk' },
    { in: 'src/cli/sweep-worker.ts', out: 'sweep-worker' },
  ].filter((entry) => existsSync(entry.in)),
  outdir: 'dist/bin',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  // These find files of their own at run time, or are large and loaded by one command.
  external: ['tsx', 'tinypool', 'echarts'],
  // Bundled CommonJS packages still call require() for Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
  logLevel: 'warning',
});
chmodSync('dist/bin/pagewalk.js', 0o755);

if (!process.argv.includes('--bin-only')) {
  const compiler = require.resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [compiler, '-p', 'tsconfig.lib.json'], { stdio: 'inherit' });
}
