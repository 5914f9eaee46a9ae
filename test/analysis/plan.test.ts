import { expect, test } from 'vitest';
import { constantDimension, pointsOf, settingDimension } from '../../src/analysis/sweep/plan.js';

const labels = (choices) => choices.map(({ label }) => label).join(' ');
const setting = (key, list) => settingDimension(key, list, '--set');

test.each([
  ['page-size', '1KiB..8KiB:x2', '1KiB 2KiB 4KiB 8KiB'],
  ['disk.latency', '500us..2ms:500us', '500us 1ms 1500us 2ms'],
  ['pageSize', '4096,4KiB', '4KiB'],
  ['daemon.enabled', 'false,TRUE', 'false true'],
  ['tlb.wired', 'auto,0..1', 'auto 0 1'],
])('%s=%s', (key, list, expected) => expect(labels(setting(key, list).choices)).toBe(expected));

test.each([
  ['disk.latency', '1ms..5ms', 'needs a step, as in 1ms..5ms:1ms'],
  ['frame', '1', 'did you mean frames?'],
  ['policy', 'fifo,lur', 'did you mean lru?'],
  ['mmu', 'mips,x86', 'mmu cannot be "x86"'],
])('refuses %s=%s', (key, list, message) => expect(() => setting(key, list)).toThrow(message));

const DIMENSIONS = [constantDimension('N', '1,2'), setting('frames', '3..5')];
const runs = (shard) => pointsOf(DIMENSIONS, shard).map((p) => `${p.run}: ${labels(p.choices)}`);

test('the last dimension changes fastest, and shards take turns', () => {
  expect(runs()).toEqual(['1: 1 3', '2: 1 4', '3: 1 5', '4: 2 3', '5: 2 4', '6: 2 5']);
  expect(runs('2/4')).toEqual(['2: 1 4', '6: 2 5']);
  expect(runs('7/7')).toEqual([]);
  for (const shard of ['0/2', '3/2', '1', '1/0']) expect(() => runs(shard)).toThrow('write I/N');
});

test('refuses too many runs', () => {
  const dimensions = [setting('frames', '1..1000'), setting('seed', '1..1000')];
  expect(() => pointsOf(dimensions)).toThrow('1,000,000 runs, and the limit is 100,000');
});
