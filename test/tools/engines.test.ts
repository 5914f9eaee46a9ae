/** The engines side by side on real programs, whose calls and jump tables random code seldom matches. */
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { readElf } from '../../src/isa/elf-read.js';
import { withoutHost } from '../guest.js';
import { lua, sqlite } from './linux/real-programs.js';

it.each([
  ['objects.lua', lua, { policy: 'lru', frames: 100 }],
  ['orders.sql', sqlite, { mmu: 'mips', frames: 150 }],
])('give the same report for %s', { timeout: 300_000 }, (script, program, settings) => {
  const image = readElf(readFileSync(program()), program.name);
  const text = readFileSync(new URL(`../../bench/programs/${script}`, import.meta.url), 'utf8');
  const input = text.replaceAll('ROUNDS', '1');
  const [fast, slow] = ['translator', 'interpreter'].map((engine) =>
    run(image, { engine, input, settings }),
  );
  expect(withoutHost(fast)).toEqual(withoutHost(slow));
  expect(fast.host.translatedInstructions).toBeGreaterThan(fast.instructions / 2);
});
