/** The tutorial, followed as a student would, and what it says will happen. */
import { expect, it } from 'vitest';
import { assemble, run } from '../src/index.js';
import { workspace } from './cli/installed.js';
import { expectAsShown, filesOf, followPage, textOf } from './manual.js';

const PAGE = 'docs/tutorial.md';
const runWith = (settings) =>
  run(assemble(filesOf(PAGE)['pages.s']), {
    settings: { frames: 3, policy: 'fifo', pinText: true, ...settings },
  });

it('prints what the page shows', () => {
  const { pagewalk } = workspace(filesOf(PAGE));
  const typed = [...textOf(PAGE).matchAll(/^\(pagewalk\) (.*)/gm)].map(([, line]) => line);
  const input = [...typed, 'kstep', '\n'.repeat(12), 'reverse-kstep', 'quit'].join('\n');
  const printed = followPage(PAGE, (line) => pagewalk(line, { input }));
  expectAsShown(PAGE, printed);
  expect(printed[0]).toBe('3');
  expect(printed[4].replace(/\s+/g, ' ')).toMatch(
    /written out frame 1.*filled frame 1.*entry goes from.*present.*try the instruction again/,
  );
  expect(printed[6]).toMatch(/dirty-bit: .*read-only/s);
});

it('waits for 17 transfers in three frames, and is over 10,000 times faster in four', () => {
  const [three, four] = [3, 4].map((frames) => runWith({ frames }));
  expect([three.disk.reads, three.disk.writes]).toEqual([8, 9]);
  expect(four.faults).toMatchObject({ zeroFill: 4, major: 0 });
  expect(three.cycles.total / four.cycles.total).toBeGreaterThan(10_000);
});

it.each(['emulated', 'mips'])('on %s, pays under a thousandth of 10 ms for its traps', (mmu) => {
  const { faults, faultCycles } = runWith({ mmu });
  expect(faults.dirtyBit).toBe(12);
  expect(faultCycles.dirtyBit).toBeLessThan(10e6 / 1000);
});
