/** Builds the workbench into dist/web, or into the folder named on the command line. */
import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build, type Plugin } from 'vite';
import { notices, packageOf } from './licenses.js';

const root = fileURLToPath(new URL('../', import.meta.url));
const outDir = resolve(process.argv[2] ?? join(root, 'dist/web'));

/** The packages whose code or fonts end up in the page or in its worker. */
const bundled = new Set<string>();
const notePackages = (): Plugin => ({
  name: 'note-packages',
  generateBundle() {
    for (const id of this.getModuleIds()) {
      const folder = packageOf(id);
      if (folder) bundled.add(folder);
    }
  },
});

// Vite heeds this, and a test runner sets it otherwise.
process.env.NODE_ENV = 'production';

// One plain script with its worker inside, since a page opened from a disk may load no modules.
await build({
  root,
  configFile: false,
  publicDir: false,
  logLevel: 'warn',
  worker: { plugins: () => [notePackages()] },
  plugins: [notePackages()],
  build: {
    outDir,
    emptyOutDir: process.argv[2] === undefined,
    cssCodeSplit: false,
    assetsInlineLimit: Infinity,
    chunkSizeWarningLimit: 4096,
    modulePreload: false,
    reportCompressedSize: false,
    rolldownOptions: {
      checks: { bundlerTimings: false },
      input: join(root, 'src/web/main.tsx'),
      output: {
        format: 'iife',
        entryFileNames: 'workbench.js',
        assetFileNames: 'workbench[extname]',
      },
    },
  },
});

for (const font of ['inter', 'jetbrains-mono'])
  bundled.add(join(root, 'node_modules/@fontsource-variable', font));
writeFileSync(join(outDir, 'index.html'), readFileSync(join(root, 'src/web/index.html')));
writeFileSync(join(outDir, 'licenses.txt'), notices([root, ...[...bundled].sort()]));
