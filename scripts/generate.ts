/** Writes the git-ignored `*.generated.ts` files, which carry data files into every build. */
import { existsSync, readdirSync, readFileSync, writeFileSync, mkdirSync } from 'node:fs';
import { grammar } from 'ohm-js';

const root = new URL('../', import.meta.url);

function read(path: string): string {
  return readFileSync(new URL(path, root), 'utf8');
}

function write(path: string, origin: string, code: string): void {
  const file = new URL(path, root);
  const text = `// Made from ${origin} by scripts/generate.ts. Do not edit.\n${code}\n`;
  mkdirSync(new URL('.', file), { recursive: true });
  if (!existsSync(file) || read(path) !== text) writeFileSync(file, text);
}

/** A recipe loads far faster than the grammar's source can be compiled. */
function generateGrammar(): void {
  const origin = 'src/assembler/parse/mips.ohm';
  const compiled = grammar(read(origin)) as unknown as { toRecipe(): string };
  const code = `export const RECIPE: string = ${JSON.stringify(compiled.toRecipe())};`;
  write('src/assembler/parse/grammar.generated.ts', origin, code);
}

function generateExamples(): void {
  const origin = 'asm-examples/';
  const folder = new URL(origin, root);
  const names = existsSync(folder) ? readdirSync(folder).sort() : [];
  const sources = names
    .filter((name) => /\.(s|inc)$/.test(name))
    .map((name) => [name, read(origin + name)]);
  const table = JSON.stringify(Object.fromEntries(sources), null, 2);
  const code = `export const EXAMPLE_SOURCES: Readonly<Record<string, string>> = ${table};`;
  write('src/system/examples.generated.ts', origin, code);
}

generateGrammar();
generateExamples();
