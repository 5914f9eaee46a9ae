import { expect, test } from 'vitest';
import { expandList } from '../../src/analysis/sweep/ranges.js';

const expand = (text) => expandList(text, { name: '--x', most: 100 }).join(' ');

test.each([
  ['3..6', '3 4 5 6'],
  ['1, 2,10..35:10,2', '1 2 10 20 30'],
  ['4..70:x2', '4 8 16 32 64'],
  ['-1..1', '-1 0 1'],
  ['0..0.3:0.1', '0 0.1 0.2 0.3'],
  ['0x10..0x12', '16 17 18'],
  ['fifo,nth-chance:n=1..2', 'fifo nth-chance:n=1 nth-chance:n=2'],
  ['../mine.ts,1..2/x.ts', '../mine.ts 1..2/x.ts'],
])('%s is %s', (text, values) => expect(expand(text)).toBe(values));

test.each([
  ['8..3', 'runs backwards'],
  ['1..', 'is not a range'],
  ['1..n', 'is not a range'],
  ['1..5:0', 'never reaches its end'],
  ['0..5:x2', 'never reaches its end'],
  ['1,000,000', 'write 1000 for 1,000'],
  ['1,,2', 'has an empty item'],
  ['1..1e15', '--x: there are more than 100 values'],
])('refuses %s', (text, message) => expect(() => expand(text)).toThrow(message));

test('says how to write a range of sizes, and leaves a constant its subtraction', () => {
  const options = { name: '--frames', most: 100, read: Number };
  expect(() => expandList('3-8', options)).toThrow('write the range 3-8 as 3..8');
  expect(expand('8-3')).toBe('8-3');
});
