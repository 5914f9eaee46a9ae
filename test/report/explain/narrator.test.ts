import { describe, expect, it } from 'vitest';
import { System } from '../../../src/index.js';
import { explain } from '../../../src/report/explain/narrator.js';
import { build, example, MODES, touching } from '../../guest.js';

/** The explanations, each on one line. */
function stories(image, settings, options = {}, more = {}) {
  const system = new System(image, { settings, input: '', ...more });
  const told = [];
  const finish = explain(system, { count: Infinity, ...options }, (text) => told.push(text));
  system.run();
  finish();
  return {
    told,
    flat: told.map((text) => text.replace(/\s+/g, ' ').trim()),
    report: system.report(),
  };
}

const SMALL = { frames: 2, pinText: true };

it('tells every step of a dirty eviction and a read, in order', () => {
  const { flat } = stories(touching('A:w B:w C A'), SMALL, { kinds: ['major'] });
  expect(flat).toHaveLength(1);
  const steps = [
    'Fault 4, major: process 1 loads from 0x10010000 test.s:4 lw',
    '1. TLB miss on 0x10010000. The hardware walks to directory entry 64, table entry 16, and finds 0x00000400 (in swap slot 0)',
    '150 2. Page fault',
    '600 3. The kernel finds that page 0x10010000 is in swap slot 0',
    '20 4. The hand starts at frame 1, looks at 1 frame, and stops at 0. The victim is frame 1, which holds page 0x10011000 and is dirty',
    "100 5. The victim's entry goes from 0x00001047 (frame 1, present, writable, dirty) to 0x00001400 (in swap slot 1)",
    '1,000 6. It asks the disk to write frame 1 to block 1',
    '10,040,500 8. The disk interrupts',
    'It asks the disk to read block 0 into frame 1',
    'to 0x00001027 (frame 1, present, writable, accessed)',
    'The load goes ahead',
    '20,083,970 from trap to return: 20.1 ms',
  ];
  let from = 0;
  for (const step of steps) {
    expect(flat[0].slice(from)).toContain(step);
    from = flat[0].indexOf(step, from);
  }
});

describe.each(MODES)('on %s', (mmu) => {
  it("tells each fault once, and its steps' cycles add up to its cost", () => {
    const { told, report } = stories(example('fork.s'), { mmu, frames: 4 }, {}, { copies: 2 });
    const faults = told.filter((text) => text.startsWith('Fault'));
    expect(faults).toHaveLength(Object.values(report.faults).reduce((sum, count) => sum + count));
    for (const text of faults.filter((story) => !story.includes('use bit was clear'))) {
      const steps = [...text.matchAll(/^ *([\d,]+) +\d+\. (?!TLB miss|Read miss|Write miss)/gm)];
      const total = /([\d,]+) +from trap to return/.exec(text)[1];
      const cycles = (digits) => Number(digits.replaceAll(',', ''));
      if (steps.length > 1)
        expect(
          steps.reduce((sum, [, digits]) => sum + cycles(digits), 0),
          text,
        ).toBe(cycles(total));
    }
    expect(
      Math.max(
        ...told
          .join('')
          .split('\n')
          .map(({ length }) => length),
      ),
    ).toBeLessThanOrEqual(80);
  });
});

it('narrows by count and by page', () => {
  const refs = touching('A B C A');
  expect(stories(refs, SMALL, { count: 2 }).flat.map((text) => text.slice(0, 7))).toEqual([
    'Fault 1',
    'Fault 2',
    'Stopped',
  ]);
  // B comes in at fault 2 and is the victim of fault 4.
  expect(
    stories(refs, SMALL, { address: 0x10011abc }).flat.map((text) => text.slice(0, 7)),
  ).toEqual(['Fault 2', 'Fault 4']);
  expect(stories(refs, SMALL, { kinds: ['copy-on-write'] }).flat).toEqual([
    expect.stringMatching(/^Nothing/),
  ]);
});

it.each([
  [
    'daemon',
    'writer.s',
    { frames: 16, 'daemon.enabled': true },
    /The page-out daemon.*The daemon woke with 0 frames free, and sleeps with 2/,
  ],
  [
    'cleaning',
    'writer.s',
    { frames: 16, 'paging.cleaning': true },
    /The cleaning hand leaves frame \d+ mapped/,
  ],
  [
    'prefetch',
    'scan.s',
    { frames: 16, 'paging.readAhead': 3 },
    /reads ahead 3 pages.*into frames \d+, \d+, \d+, \d+/,
  ],
  [
    'process',
    'out-of-memory.s',
    { frames: 8, 'swap.size': 0 },
    /forks process 2.*kills process 2.*killed with 137/,
  ],
  [
    'working-set',
    'scan.s',
    { frames: 16, 'workingSet.enabled': true },
    /Process 1 has a working set of \d+ pages/,
  ],
  ['tlb-miss', 'bits.s', {}, /Dirty bit: process 1 stores to 0x10010000.*With no trap/],
  ['copy-on-write', 'fork.s', {}, /copies frame 1 to frame 17/],
])('explains the kind %s', (kind, name, settings, sentence) => {
  expect(stories(example(name), settings, { kinds: [kind], count: 5 }).flat.join(' ')).toMatch(
    sentence,
  );
});

it('tells a fault that kills, with each try of its read', () => {
  const [story] = stories(example('hello.s'), { 'disk.readErrorRate': 1 }).flat;
  expect(story).toMatch(
    /^A fatal fault: process 1 fetches from 0x00400000.*again \(try 4\).*the read failed.*killed with 135/,
  );
});

it('keeps control characters in source from the terminal', () => {
  expect(stories(build('main: nop # "\x1b[2J"'), {}).told.join('')).not.toContain('\x1b');
});
