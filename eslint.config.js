import js from '@eslint/js';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';
import noImportCircles from './scripts/no-import-circles.js';

/** A folder of src/ imports only from the folders before it. */
const LAYERS = [
  'support',
  'isa',
  'assembler',
  'machine',
  'policies',
  'kernel',
  'instruments',
  'system',
  'analysis',
  'report',
  'debugger',
  'cli',
  'web',
];
const ALSO_HIDDEN = { machine: ['assembler'], kernel: ['assembler'], web: ['cli'] };

/** The same holds inside the kernel. Above them all are `kernel.ts` and `loop.ts`. */
const FLOORS = ['ground', 'records', 'services', 'pager', 'processes', 'options', 'calls'];

function layerRules(layer, floor) {
  const hidden = [...LAYERS.slice(LAYERS.indexOf(layer) + 1), ...(ALSO_HIDDEN[layer] ?? [])];
  const patterns = [
    {
      regex: `^(\\.\\./)+(${hidden.join('|')})/`,
      message: `src/${layer} may not import this folder; see docs/architecture.md.`,
    },
  ];
  if (floor) {
    // Only the top knows the options, so that any of them can be deleted.
    const above = [...FLOORS.slice(FLOORS.indexOf(floor) + 1), 'options', 'kernel', 'loop'];
    patterns.push({
      regex: `^(\\.\\./)+(${above.join('|')})[/.]`,
      message: `The kernel's ${floor} floor may not import this; see docs/architecture.md.`,
    });
  }
  const rules = { 'no-restricted-imports': ['error', { patterns }] };
  if (layer !== 'cli') {
    patterns.push({
      regex: `^(node:.*|${builtinModules.join('|')})$`,
      message: 'Only src/cli uses Node; all else runs in a browser.',
    });
    rules['no-restricted-globals'] = ['error', 'process', 'Buffer', 'require', 'setImmediate'];
  }
  return { files: [floor ? `src/${layer}/${floor}/**` : `src/${layer}/**`], rules };
}

export default tseslint.config(
  { ignores: ['dist/', '**/*.generated.ts'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { eqeqeq: 'error' } },
  {
    files: ['src/**/*.{ts,cts,tsx}'],
    plugins: { local: { rules: { 'no-import-circles': noImportCircles } } },
    rules: {
      'local/no-import-circles': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  LAYERS.map((layer) => layerRules(layer)),
  FLOORS.map((floor) => layerRules('kernel', floor)),
);
