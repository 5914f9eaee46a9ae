/** Lists, however a shell passes them on, and what a sweep can range over. */
import { Command } from 'commander';
import { writeFileSync } from 'node:fs';
import { beforeEach, describe, expect, it } from 'vitest';
import { expandList } from '../../src/analysis/sweep/ranges.js';
import { loadSettings } from '../../src/cli/load/settings.js';
import { rejoinLists } from '../../src/cli/options/lists.js';
import { registerRun } from '../../src/cli/run/command.js';
import { registerSweep } from '../../src/cli/sweep/command.js';
import { registerTrace } from '../../src/cli/trace/command.js';
import { json, pagewalk, text, useScratchFolder } from './in-process.js';

useScratchFolder();
beforeEach(() => writeFileSync('prog', 'main: nop'));

it.each([
  ['3 4', ['3', '4']],
  [' 1..2  8, 9 ', ['1', '2', '8', '9']],
  ['1 .. 3', ['1', '2', '3']],
  ['4 KiB 8 KiB', ['4 KiB', '8 KiB']],
  ['5% .1', ['5%', '.1']],
  ["(1 + 2) * 3,' '", ['(1 + 2) * 3', "' '"]],
  ['nth-chance: n = 3 mru lru', ['nth-chance: n = 3', 'mru', 'lru']],
  ['fifo ./my dir/x.ts my own.ts lru', ['fifo', './my dir/x.ts', 'my own.ts', 'lru']],
  ['C:\\a\\m.ts:tau=1..5:2', [1, 3, 5].map((n) => `C:\\a\\m.ts:tau=${n}`)],
  ['p:n=1..2:x=2..4:x2', ['p:n=1:x=2', 'p:n=1:x=4', 'p:n=2:x=2', 'p:n=2:x=4']],
])('"%s" is %j', (list, values) =>
  expect(expandList(list, { name: '--x', most: 100 })).toEqual(values),
);

it.each([
  ['sweep --frames 3 4 prog', 'sweep --frames 3,4 prog'],
  ['sweep --frames=3, 4 --mmu mips hardware a.s', 'sweep --frames=3,4 --mmu mips,hardware a.s'],
  ['sweep -D N=1 2 --metric timeNs tlb.hits a.s', 'sweep -D N=1,2 --metric timeNs,tlb.hits a.s'],
  ['trace --policy fifo ./m.ts:a=1 lru t.txt', 'trace --policy fifo,./m.ts:a=1,lru t.txt'],
  ['trace --frames 3 4 missing', 'trace --frames 3,4 missing'],
  ['trace --frames 3 4 -', 'trace --frames 3,4 -'],
  ['run --priority 3 1 --frames 3 4', 'run --priority 3,1 --frames 3 4'],
  ['trace --refs --frames 3 4 -- --frames 3 4', 'trace --refs --frames 3 4 -- --frames 3 4'],
])('%s means %s', (given, meant) => {
  const program = new Command();
  for (const register of [registerRun, registerSweep, registerTrace]) register(program);
  expect(rejoinLists(program, given.split(' '))).toEqual(meant.split(' '));
});

describe('--memory', () => {
  it('gives as many frames as fit, whichever layer chose the page size', async () => {
    writeFileSync('c.toml', 'frames = 3\npageSize = "8KiB"');
    expect((await loadSettings({ memory: '256KiB' })).frames).toBe(64);
    expect((await loadSettings({ memory: '1M', config: 'c.toml' })).frames).toBe(128);
  });

  it.each([
    [{ memory: '10KiB' }, 'not a whole number of 4 KiB pages; try 8KiB or 12KiB'],
    [{ memory: '64' }, 'it must be a size from 1KiB to 1GiB'],
    [{ memory: '1MiB', frames: '3' }, 'give only one'],
    [{ memory: '1MiB', set: [['Frames', '3']] }, 'give only one'],
  ])('refuses %j', (flags, message) => expect(loadSettings(flags)).rejects.toThrow(message));

  it('holds still, or varies, while a sweep changes the page size', async () => {
    const { runs, points } = await json(
      'sweep prog --memory 48KiB,64KiB --page-size 4KiB,32KiB --workers 1',
    );
    expect(runs.map((run) => run.error ?? run.config.frames)).toEqual([
      12,
      expect.stringContaining('not a whole number of 32 KiB pages'),
      16,
      2,
    ]);
    expect(points[3].values).toEqual({ memory: 65536, pageSize: 32768 });
  });
});

describe("a plug-in's parameter", () => {
  beforeEach(() => {
    const touch = (page) => `sw $zero, ${-4096 * page}($sp)`;
    writeFileSync('walk.s', [0, 1, 2, 0].map(touch).join('\n'));
    writeFileSync(
      'fixed.mjs',
      `export default { name: 'fixed', parameters: { frame: { default: 0, most: 1 } },
        create: (_, { frame }) => ({ victim: () => frame }) };`,
    );
  });
  const sweep = 'sweep walk.s --pin-text --frames 2 --workers 1 --policy ./fixed.mjs:frame=';

  it('is swept, and is the axis of the chart', async () => {
    // The third page evicts the first from frame 0, which must come back, or the second from frame 1.
    const { runs } = await json(`${sweep}0..1 --svg c.svg`);
    expect(runs.map(({ faults }) => faults.major)).toEqual([1, 0]);
    expect(text('c.svg')).toContain('Major faults against frame');
  });

  it('is checked before any run, and its file is safe from the outputs', async () => {
    await expect(pagewalk(`${sweep}0..2`)).rejects.toThrow('from 0 to 1');
    await expect(pagewalk(`${sweep}0 --csv fixed.mjs`)).rejects.toThrow('also an input');
  });
});
