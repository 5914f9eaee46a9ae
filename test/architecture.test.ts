/** The linter must really refuse what docs/architecture.md says that it refuses. */
import { ESLint } from 'eslint';
import { expect, it } from 'vitest';

const eslint = new ESLint();

it.each([
  ['kernel/records/swap.ts', './core-map.js', []],
  ['kernel/records/page.ts', './core-map.js', ['local/no-import-circles']],
  ['kernel/ground/hook.ts', '../records/java-random.js', ['no-restricted-imports']],
  ['kernel/calls/call.ts', '../options/daemon.js', ['no-restricted-imports']],
  ['kernel/pager/refill.ts', '../kernel.js', ['local/no-import-circles', 'no-restricted-imports']],
  ['kernel/loop.ts', '../instruments/contents.js', ['no-restricted-imports']],
])('in %s, a type from %s breaks %j', async (file, from, rules) => {
  const text = `export type { Anything } from '${from}';\n`;
  const [{ messages }] = await eslint.lintText(text, { filePath: `src/${file}` });
  expect(messages.map(({ ruleId }) => ruleId).sort()).toEqual(rules);
});
