/** Where the kernel stops: the killer's choice, and the bounds on regions, files, guesses and clusters. */
import { describe, expect, it } from 'vitest';
import { build, eventsOf, memoryFiles, runSource, shown } from '../guest.js';
import { program } from './macros.js';

const RESULT = 'show ($v0)';
const TINY = { frames: 4, pinText: true, 'swap.size': '16KiB' };
const ofType = (events, wanted) => events.filter(({ type }) => type === wanted);

describe('the killer', () => {
  const holding = (pages) => build(program(`map (${pages}, 3); fill (${pages}); nap`));
  // Memory and swap hold eight pages. The last process asks for the ninth.
  const last = build(program('map (3, 3); li $a0, 500; sys (SYS_SLEEP); fill (3)'));

  it.each([
    [[4, 2], 1],
    [[2, 4], 2],
    [[3, 3], 2],
  ])('of processes with %j pages, kills process %d and no other', ([first, second], pid) => {
    const { report } = eventsOf(holding(first), { settings: TINY, spawn: [holding(second), last] });
    const killed = report.processes.filter(({ status }) => status === 'killed');
    expect([killed.map((one) => one.pid), report.scheduler.outOfMemoryKills]).toEqual([[pid], 1]);
  });
});

it('with 4,096 regions, no call may split one', () => {
  const split = ['SYS_MUNMAP', 'SYS_MPROTECT', 'SYS_MADVISE'].map(
    (call) => `on (${call}, 4096, 1, 1); ${RESULT}`,
  );
  const source = `map (3, 3); move $s2, $s0; 1: map (1, 0); bltz $v0, 2f; map (1, 1); bgez $v0, 1b
    2: move $s0, $s2; ${split.join('; ')}; on (SYS_MUNMAP, 0, 12288, 0); ${RESULT}`;
  expect(shown(runSource(program(source)))).toEqual([-1, -1, -1, 0]);
});

it('alike mappings side by side are one region, so there may be more than 4,096 of them', () => {
  const source = '1: map (1, 3); bltz $v0, 2f; addiu $s1, $s1, 1; blt $s1, 4200, 1b; 2: show ($s1)';
  expect(shown(runSource(program(source)))).toEqual([4200]);
});

it.each([
  [4096, 0],
  [100, 1],
])(
  'dropping %d bytes from a page boundary drops the page, with %d warnings',
  (length, warnings) => {
    const source = `map (1, 3); fill (1); on (SYS_MADVISE, 0, ${length}, ADVICE_DONTNEED); lw $t0, 0($s0); show ($t0)`;
    const report = runSource(program(source));
    expect([shown(report), report.warnings.length]).toEqual([[0], warnings]);
  },
);

it('will need reads at most half of the frames that an instruction does not need', () => {
  const files = memoryFiles({ f: 'x'.repeat(32 * 4096) });
  const source =
    'open (0); li $a3, 0; sys3 (SYS_MMAP, 32 * 4096, 1, 3); move $s0, $v0; on (SYS_MADVISE, 0, 32 * 4096, ADVICE_WILLNEED)';
  expect(
    runSource(program(source), { frames: 11, pinText: true }, { files }).paging.prefetched,
  ).toBe(5);
});

it('a cluster is at most writeCluster neighbours, on either side of the victim', () => {
  // Page 2 is loaded first, and so is the victim.
  const source = 'map (7, 3); sw $s0, 8192($s0); fill (7)';
  const pagesIn = (writeCluster) => {
    const settings = { frames: 6, pinText: true, policy: 'fifo', paging: { writeCluster } };
    const { block, frames } = ofType(
      eventsOf(build(program(source)), { settings }).events,
      'disk-request',
    )[0];
    return [block, frames];
  };
  expect([3, 8].map(pagesIn)).toEqual([
    [2, [0, 3, 4]],
    [0, [1, 2, 0, 3, 4, 5]],
  ]);
});

it('a cluster of swap that has emptied is used again', () => {
  const round = 'map (2, 3); fill (2); on (SYS_MUNMAP, 0, 8192, 0); map (16, 0)';
  const { events } = eventsOf(build(program([round, round, round].join('\n'))), {
    settings: { frames: 1, pinText: true },
  });
  expect(ofType(events, 'evict').map(({ slot }) => slot)).toEqual([0, 0, 0]);
});

it("a new process's table has none of an ended one's entries", () => {
  const source = `sys (SYS_FORK); bnez $v0, 3f; map (1, 3); fill (1); sys (SYS_EXIT)
    3: sys (SYS_WAIT); sys (SYS_FORK); bnez $v0, 2f; lw $t0, 0x40000000; 2: sys (SYS_WAIT)`;
  const { processes } = runSource(program(source));
  expect(processes.map(({ status }) => status)).toEqual(['exited', 'exited', 'killed']);
  expect(processes[2].startCycle).toBeGreaterThan(processes[1].endCycle);
});

it('a write past the end of a file that was emptied leaves zeros before it', () => {
  const files = memoryFiles({ f: 'x'.repeat(9000) });
  const source = `map (3, 3); open (2); io (SYS_READ, 3, 0, 8500); open (1); io (SYS_WRITE, 3, 0, 2)`;
  runSource(program(source), { frames: 3 }, { files });
  expect(String(files.contents.get('f'))).toBe(`${'\0'.repeat(8500)}xx`);
});

it('a file that is only opened for writing is made, and one that is only read is not saved', () => {
  const saved = (flags, initial) => {
    const files = memoryFiles(initial);
    const names = [];
    runSource(
      program(`map (1, 3); open (${flags}); io (SYS_READ, 3, 0, 1)`),
      {},
      { files: { ...files, write: (name) => names.push(name) } },
    );
    return names;
  };
  expect([saved(2, {}), saved(2, { f: 'old' })]).toEqual([['f'], []]);
});

it('mark is an event, and a bound of 0 for a random number fails', () => {
  const source = `li $t0, 'm'; sw $t0, 0($sp); move $a0, $sp; sys (SYS_MARK); sys3 (SYS_RANDOM_RANGE, 0, 0, 0); ${RESULT}`;
  const { events, report } = eventsOf(build(program(source)), {});
  expect(ofType(events, 'mark')).toMatchObject([{ name: 'm' }]);
  expect(shown(report)).toEqual([-1]);
});
