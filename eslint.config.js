import js from '@eslint/js';
import { builtinModules } from 'node:module';
import tseslint from 'typescript-eslint';

/** A folder of src/ imports only from the folders before it. */
const LAYERS = [
  'support',
  'isa',
  'assembler',
  'machine',
  'policies',
  'kernel',
  'system',
  'analysis',
  'report',
  'debugger',
  'cli',
  'web',
];
const ALSO_HIDDEN = { machine: ['assembler'], kernel: ['assembler'], web: ['cli'] };

function layerRules(layer, position) {
  const hidden = [...LAYERS.slice(position + 1), ...(ALSO_HIDDEN[layer] ?? [])];
  const patterns = [
    {
      regex: `^(\\.\\./)+(${hidden.join('|')})/`,
      message: `src/${layer} may not import this folder; see docs/architecture.md.`,
    },
  ];
  const rules = { 'no-restricted-imports': ['error', { patterns }] };
  if (layer !== 'cli') {
    patterns.push({
      regex: `^(node:.*|${builtinModules.join('|')})$`,
      message: 'Only src/cli uses Node; all else runs in a browser.',
    });
    rules['no-restricted-globals'] = ['error', 'process', 'Buffer', 'require', 'setImmediate'];
  }
  return { files: [`src/${layer}/**`], rules };
}

export default tseslint.config(
  { ignores: ['dist/', '**/*.generated.ts'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { rules: { eqeqeq: 'error' } },
  {
    files: ['src/**/*.{ts,cts,tsx}'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  LAYERS.map(layerRules),
);
