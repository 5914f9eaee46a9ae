/** The corners of the calls in docs/system-calls.md. */
import { describe, expect, it } from 'vitest';
import { build, eventsOf, memoryFiles, MODES, runSource, shown } from '../guest.js';
import { program } from './macros.js';

const printed = (source, settings, options) => shown(runSource(program(source), settings, options));
const SBRK = (bytes) => `li $a0, ${bytes}; sys (SYS_SBRK)`;
const RESULT = 'show ($v0)';

// prettier-ignore
it.each([
  ['a heap that shrinks and grows again is zeros', `${SBRK(8192)}; move $s0, $v0; fill (2); ${SBRK(-4096)}; ${SBRK(4096)}; lw $t0, 4096($s0); show ($t0); lw $t0, 0($s0); show ($t0)`, [0, 2]],
  ['pages that are dropped are zeros, and their neighbours stay', 'map (70, 3); fill (70); on (SYS_MADVISE, 65 * 4096, 4096, ADVICE_DONTNEED); lw $t0, 65 * 4096($s0); show ($t0); lw $t0, 64 * 4096($s0); show ($t0); lw $t0, 66 * 4096($s0); show ($t0)', [0, 6, 4]],
  ['a range of no length is refused', `map (1, 3); on (SYS_MPROTECT, 0, 0, 1); ${RESULT}; on (SYS_MUNMAP, 0, -1, 0); ${RESULT}`, [-1, -1]],
  ['an unknown protection is refused', `map (1, 3); on (SYS_MPROTECT, 0, 1, 64); ${RESULT}`, [-1]],
  ['a range with a hole is refused', `map (3, 3); on (SYS_MUNMAP, 4096, 1, 0); on (SYS_MPROTECT, 0, 12288, 1); ${RESULT}`, [-1]],
  ['a mapping too large for any gap is refused', `sys3 (SYS_MMAP, 0x30001000, 3, -1); ${RESULT}`, [-1]],
  ['a locked page is not dropped', `map (1, 3); on (SYS_MLOCK, 0, 1, 0); on (SYS_MADVISE, 0, 4096, ADVICE_DONTNEED); ${RESULT}`, [-1]],
  ['a page with no access is not locked', `map (1, 0); on (SYS_MLOCK, 0, 1, 0); ${RESULT}`, [-1]],
  ['a priority is from 1 to 100', [0, 1, 100, 101].map((n) => `li $a0, ${n}; sys (SYS_SET_PRIORITY); ${RESULT}`).join('\n'), [-1, 0, 0, -1]],
  ['a negative length is refused', `map (1, 3); io (SYS_READ, 0, 0, -1); ${RESULT}; io (SYS_WRITE, 1, 0, -1); ${RESULT}`, [-1, -1]],
  ['the console can be closed, and nothing else that is not open', [-1, 0, 2, 3].map((n) => `li $a0, ${n}; sys (SYS_CLOSE); ${RESULT}`).join('\n'), [-1, 0, 0, -1]],
  ['time is in simulated milliseconds', 'nap; li $a1, 7; sys (SYS_TIME); move $s1, $a1; show ($a0); show ($s1)', [1000, 0]],
])('%s', (_, source, expected) => {
  expect(printed(source, { pinText: true })).toEqual(expected);
});

it('a second lock that would take the last frames fails whole, until the first is undone', () => {
  const second = `on (SYS_MLOCK, 16384, 16384, 0); ${RESULT}`;
  const source = `map (8, 3); on (SYS_MLOCK, 0, 16384, 0); ${second}; on (SYS_MLOCK, 16384, 12288, 0); ${RESULT}
    on (SYS_MUNLOCK, 0, 4096, 0); ${second}`;
  expect(printed(source, { frames: 8, pinText: true })).toEqual([-1, 0, 0]);
});

it('a locked page that becomes writable is copied at once', () => {
  const source = `map (1, 3); fill (1); on (SYS_MPROTECT, 0, 1, 1); sys (SYS_FORK); bnez $v0, 2f
    on (SYS_MLOCK, 0, 1, 0); sys3 (SYS_COUNTER, COUNTER_COPIES_ON_WRITE, 0, 0); ${RESULT}
    on (SYS_MPROTECT, 0, 1, 3); sys3 (SYS_COUNTER, COUNTER_COPIES_ON_WRITE, 0, 0); ${RESULT}
    2: sys (SYS_WAIT)`;
  expect(shown(runSource(program(source)), 1)).toEqual([0, 1]);
});

it('set_priority is what the report shows', () => {
  expect(runSource('main: li $a0, 7; sys (SYS_SET_PRIORITY)').processes[0].priority).toBe(7);
});

it('a child draws the random numbers that its parent would', () => {
  const source =
    'sys3 (SYS_SET_SEED, 1, 42, 0); sys (SYS_FORK); sys3 (SYS_RANDOM_INT, 1, 0, 0); show ($a0)';
  const report = runSource(program(source));
  // The first number of Java's generator from the seed 42.
  expect([shown(report), shown(report, 1)]).toEqual([[-1170105035], [-1170105035]]);
});

it('ended processes give back their page tables, and orphans their places', () => {
  // 1,200 children need more tables than are set aside. Each leaves an ended child uncollected.
  const source = `sw $0, 0($gp); sw $0, 0($sp); 1: sys (SYS_FORK); bltz $v0, 3f; bnez $v0, 2f
    sys (SYS_FORK); beqz $v0, 4f; sys (SYS_YIELD); 4: sys (SYS_EXIT)
    2: sys (SYS_WAIT); addiu $s1, $s1, 1; blt $s1, 600, 1b
    3: show ($s1)`;
  expect(printed(source, { pinText: true, 'limits.processes': 3 }, { check: false })).toEqual([
    600,
  ]);
});

describe('a buffer across pages', () => {
  const text = Array.from({ length: 2000 }, (_, i) => `${i},`).join('');

  it.each(MODES)('goes from a file to memory and out again, on %s', (mmu) => {
    const files = memoryFiles({ f: text });
    const source = `map (4, 3); open (2); io (SYS_READ, 3, 100, 5); io (SYS_READ, 3, 105, ${text.length - 10})
      io (SYS_WRITE, 1, 100, ${text.length - 5}); la $a0, 100($s0); sys (SYS_PRINT_STRING); io (SYS_WRITE, 3, 100, 5000)`;
    const { processes } = runSource(program(source), { mmu, frames: 3 }, { files });
    expect(processes[0].output).toBe(text.slice(0, -5).repeat(2));
    expect(String(files.contents.get('f'))).toBe(text.slice(0, -5) + text.slice(0, 5000));
  });

  it('takes a line from the console, and goes to standard error', () => {
    const source = 'map (2, 3); io (SYS_READ, 0, 4094, 100); io (SYS_WRITE, 2, 4094, 6)';
    expect(runSource(program(source), {}, { input: 'hello\nmore' }).processes[0]).toMatchObject({
      output: '',
      errorOutput: 'hello\n',
    });
  });
});

describe('a file', () => {
  const pages = () => memoryFiles({ f: [...'abc'].map((letter) => letter.repeat(4096)).join('') });
  const MAP = (flags) => `li $a3, 4096; sys3 (SYS_MMAP, 8192, ${flags}, 3); move $s0, $v0`;

  it('is mapped from an offset, and its faults say so', () => {
    const source = `open (0); ${MAP(1)}; lb $t0, 4096($s0); show ($t0)`;
    const { events, report } = eventsOf(build(program(source)), { files: pages() });
    expect(shown(report)).toEqual(['c'.charCodeAt(0)]);
    expect(events.filter(({ type }) => type === 'locate')).toMatchObject([
      { source: 'executable', file: 'test.s', offset: 0 },
      { source: 'zeros', file: '' },
      { source: 'file', file: 'f', offset: 8192 },
    ]);
  });

  it('has only the pages of the range written by msync, and none to swap', () => {
    const source = `open (2); ${MAP(7)}; fill (2); on (SYS_MSYNC, 4096, 1, 0); sys3 (SYS_COUNTER, COUNTER_WRITE_BACKS, 0, 0); ${RESULT}`;
    const report = runSource(program(source), {}, { files: pages() });
    expect([shown(report), report.paging.writeBacks, report.swap.pagesOut]).toEqual([[1], 2, 0]);
  });

  it('has its dirty neighbours written in one request', () => {
    const source = `open (2); ${MAP(7)}; fill (2)`;
    const { disk } = runSource(program(source), { 'paging.writeCluster': 8 }, { files: pages() });
    expect([disk.writes, disk.pagesWritten]).toEqual([1, 2]);
  });

  it('cannot be read through a descriptor for writing, or written through one that is closed', () => {
    const source = `map (1, 3); open (9); io (SYS_READ, 3, 0, 1); ${RESULT}; li $a0, 3; sys (SYS_CLOSE); io (SYS_WRITE, 3, 0, 1); ${RESULT}`;
    expect(printed(source, {}, { files: pages() })).toEqual([-1, -1]);
  });

  it('is saved with what a parent writes after its child has ended', () => {
    const files = memoryFiles();
    const source = `map (1, 3); open (1); sys (SYS_FORK); beqz $v0, 2f; sys (SYS_WAIT); 2: io (SYS_WRITE, 3, 0, 2)`;
    runSource(program(source), {}, { files });
    expect(files.contents.get('f')).toHaveLength(4);
  });
});

describe.each(MODES)('on %s', (mmu) => {
  it('a store after a page has been cleaned makes it dirty again', () => {
    const files = memoryFiles({ f: 'abcd' });
    const source = `open (2); li $a3, 0; sys3 (SYS_MMAP, 4, 7, 3); move $s0, $v0; li $t0, 'x'; sb $t0, 0($s0)
      on (SYS_MSYNC, 0, 1, 0); li $t0, 'y'; sb $t0, 1($s0)`;
    runSource(program(source), { mmu }, { files });
    expect(String(files.contents.get('f'))).toBe('xycd');
  });

  it('the events say where each frame came from, and who evicted it', () => {
    const settings = { mmu, frames: 4, pinText: true, daemon: { enabled: true, low: 1, high: 2 } };
    const { events, report } = eventsOf(build(program('map (5, 3); fill (5)')), { settings });
    const all = (wanted, key) =>
      events.filter(({ type }) => type === wanted).map((event) => event[key]);
    // The daemon wakes at the fourth page, and the fifth finds its victims still being written.
    expect(all('allocate', 'from')).toEqual(['free', 'free', 'free', 'free', 'victim']);
    expect(all('evict', 'by')).toEqual(['daemon', 'daemon', 'fault']);
    expect(all('zero-fill', 'frame')).toEqual(all('allocate', 'frame'));
    expect(all('daemon', 'freeAfter')).toHaveLength(report.paging.daemonRuns);
  });
});
