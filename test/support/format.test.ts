import { expect, it } from 'vitest';
import { formatCount, formatPercent, formatSize, formatTime } from '../../src/support/format.js';

it('moves to the next unit only when rounding would reach it', () => {
  expect([0, 999, 999.6, 8199.8, 10_040_000, 5e12].map(formatTime)).toEqual([
    '0 ns',
    '999 ns',
    '1 µs',
    '8.2 µs',
    '10 ms',
    '5,000 s',
  ]);
  expect([1000, 1024, 1.5 * 2 ** 20].map(formatSize)).toEqual(['1,000 B', '1 KiB', '1.5 MiB']);
  expect(formatCount(2 ** 40)).toBe('1,099,511,627,776');
});

it('never rounds some to none, or most to all', () => {
  expect([0, 1e-9, 0.125, 0.99999, 1].map(formatPercent)).toEqual([
    '0.0%',
    '<0.1%',
    '12.5%',
    '>99.9%',
    '100.0%',
  ]);
});
