/** Just past each limit in the manual comes a clear refusal, within a small heap. */
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { workspace } from './installed.js';

const MiB = 2 ** 20;
const capped = (files, line) =>
  workspace(files).pagewalk(line, { node: ['--max-old-space-size=512'] });
const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

function expectRefusal({ status, stdout, stderr }, expectedStatus, message) {
  expect(stderr).toMatch(message);
  expect(stderr.length).toBeLessThan(1000);
  expect({ status, stdout }).toEqual({ status: expectedStatus, stdout: '' });
}

const macroChain = (depth) =>
  `${lines(depth, (i) => `.macro m${i + 1}\n${i > 0 ? `m${i}` : 'nop'}\n.end_macro`)}\nm${depth}`;
const parentheses = (depth) => `li $t0, ${'('.repeat(depth)}1${')'.repeat(depth)}`;
const thousandLines = `.macro k\n${'.set at\n'.repeat(1000)}.end_macro\nnop\n`;

// What is measured, the source for a given amount of it, its limit, and the refusal.
it.each([
  ['characters', (n) => `${'nop #'.padEnd(n - 1, 'x')}\n`, 8 * MiB, 'the source is too large'],
  ['lines', (n) => `${'\n'.repeat(n - 1)}nop\n`, 500_000, 'the source is too large'],
  ['nested parentheses', parentheses, 64, 'nest over 64 deep'],
  ['nested macros', macroChain, 64, 'nest over 64 deep'],
  ['thousands of lines from macros', (n) => thousandLines + 'k\n'.repeat(n), 200, 'expand too far'],
  ['stored bytes', (n) => `nop\n.data\n.byte 0:${n - 4}`, 64 * MiB, 'exceed 64 MiB'],
  ['reserved bytes', (n) => `nop\n.data\n.space ${n}`, 0x40000000 - 0x10010000, 'segment is full'],
])('assembles a source with the most %s, and no more', (_, source, most, message) => {
  expect(capped({ 'a.s': source(most) }, 'asm a.s')).toMatchObject({ status: 0, stderr: '' });
  expectRefusal(capped({ 'a.s': source(most + 1) }, 'asm a.s'), 65, message);
});

it('does not drop what follows blank lines at the limit', () => {
  const source = `nop${'\n'.repeat(500_001)}nop`;
  expectRefusal(capped({ 'a.s': source }, 'asm a.s'), 65, 'the source is too large');
});

it('refuses includes that nest too deep', () => {
  const files = Object.fromEntries(
    Array.from({ length: 66 }, (_, i) => [`${i}.s`, i < 65 ? `.include "${i + 1}.s"` : 'nop']),
  );
  expect(capped(files, 'asm 1.s').status).toBe(0);
  expectRefusal(capped(files, 'asm 0.s'), 65, 'nest over 64 deep');
});

it('refuses a line of source that is too long', () => {
  const source = '.ascii "'.padEnd(65_536, 'x') + '"';
  expectRefusal(capped({ 'a.s': source }, 'asm a.s'), 65, 'a.s:1:1: this line has over 65,536');
});

it('refuses a trace line that is too long, plain or gzipped', () => {
  const trace = `1\n${'1 '.repeat(8_000_000)}1`;
  for (const data of [trace, gzipSync(trace)]) {
    expectRefusal(capped({ t: data }, 'trace t'), 65, 't:2: this line is longer than 16,000,000');
  }
});

it.each([
  ['--seed 1..100001', 'more than 100,000 values'],
  ['--frames 3..13 --seed 1..9091', '100,000'],
  ['--frames 3..1000 --seed 1..1000 --set swap.size=1MiB..999MiB:1MiB', '100,000'],
])('refuses a sweep of %s', (lists, message) => {
  expectRefusal(capped({}, `sweep hello.s ${lists}`), 64, message);
});
