import { expect, it } from 'vitest';
import { nearest, spelling } from '../../src/support/suggest.js';

const WORDS = ['log', 'run', 'frames', 'disk.latency'];

it.each([
  ['rnu', 'run'],
  ['lg', 'log'],
  ['FRAEMS', 'frames'],
  ['disk.latncy', 'disk.latency'],
  ['foo', undefined],
  ['x', undefined],
  ['quantum', undefined],
])('takes %s for %s', (typed, meant) => expect(nearest(typed, WORDS)).toBe(meant));

it('spells a name whatever its case and separators', () => {
  expect([spelling('Page_Size', ['pageSize']), spelling('pages', ['pageSize'])]).toEqual([
    'pageSize',
    undefined,
  ]);
});
