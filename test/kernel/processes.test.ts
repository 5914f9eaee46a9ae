import { describe, expect, it } from 'vitest';
import { run, System } from '../../src/index.js';
import { build, eventsOf, example, MODES, runSource, shown } from '../guest.js';

describe('a bad instruction kills its process', () => {
  it.each([
    ['lw $t0, 4($zero)', 139, /^null pointer: load from 0x00000004/],
    ['la $t0, main; sw $t0, 0($t0)', 139, /^store to code: 0x00400000/],
    ['down: addiu $sp, $sp, -4096; sw $ra, 0($sp); b down', 139, /^stack overflow.*8 MiB/],
    ['lw $t0, 0x10040000', 139, /past the end of the heap/],
    ['lw $t0, 0x50000000', 139, /not mapped/],
    ['lw $t0, 0x80000000', 139, /kernel address/],
    ['li $t0, 0xffff0000; lw $t0, 0($t0)', 139, /memory-mapped I\/O is not supported/],
    ['jr $gp', 139, /^jump to 0x10008000, which is not code/],
    ['jr $zero', 139, /^null pointer: jump/],
    ['li $a0, 0; li $v0, 4; syscall', 139, /^null pointer/],
    ['lw $t0, 2($gp)', 135, /^unaligned load from 0x10008002/],
    ['sh $t0, 1($gp)', 135, /^unaligned store/],
    ['li $t0, 0x7fffffff; addi $t0, $t0, 1', 136, /overflow/],
    ['break', 133, /^break/],
    ['teq $t0, $t0', 133, /^conditional trap/],
    ['div $t0, $sp, $t1', 133, /^division by zero/],
    ['li $v0, 55; syscall', 132, /dialogs/],
    ['li $v0, 31; syscall', 132, /MIDI/],
    ['li $v0, 999; syscall', 132, /unknown system call 999/],
  ])('%s', (line, exitCode, cause) => {
    for (const mmu of MODES) {
      const [process] = runSource(`main: nop\n${line}\nnop`, { mmu }).processes;
      expect(process).toMatchObject({ status: 'killed', exitCode, kill: { source: { line: 2 } } });
      expect(process.kill.cause).toMatch(cause);
    }
  });

  it.each([
    [0x48000000, /coprocessor/],
    [0x6c000000, /^illegal instruction/],
  ])('the word %d', (word, cause) => {
    const [process] = runSource(`main: .word ${word}`).processes;
    expect([process.exitCode, process.kill.cause]).toEqual([132, expect.stringMatching(cause)]);
  });
});

describe.each(MODES)('processes on %s', (mmu) => {
  it('wait gives each child and its exit code, then -1', () => {
    const source = `main: sys (SYS_FORK); beqz $v0, child; show ($v0)
      sys (SYS_WAIT); move $s0, $v1; show ($v0); show ($s0); sys (SYS_WAIT); show ($v0); jr $ra
      child: sys (SYS_GETPID); show ($v0); li $a0, 9; sys (SYS_EXIT2)`;
    const report = runSource(source, { mmu });
    expect([shown(report), shown(report, 1)]).toEqual([[2, 2, 9, -1], [2]]);
    expect(report.processes[1]).toMatchObject({ parent: 1, exitCode: 9 });
    expect(report.exitCode).toBe(0);
  });

  it.each([256, 4])('fork copies only the pages that are written, in %d frames', (frames) => {
    const report = run(example('fork.s'), { settings: { mmu, frames }, check: true });
    expect([shown(report), shown(report, 1), report.faults.copyOnWrite]).toEqual([
      [16],
      [16 + 4 * 9],
      4,
    ]);
  });

  it('the last sharer of a page writes to it with no copy', () => {
    const source =
      'main: sw $sp, 0($gp); sys (SYS_FORK); beqz $v0, end; sys (SYS_WAIT); sw $sp, 0($gp); end: nop';
    expect(runSource(source, { mmu, pinText: true }).faults).toMatchObject({
      copyOnWrite: 0,
      minor: 1,
    });
  });

  it('copies share their code: many faults, one read', () => {
    const report = runSource('main: nop', { mmu }, { copies: 5 });
    expect([report.faults.major, report.disk.reads, report.paging.peakFrames]).toEqual([5, 1, 1]);
  });

  it('evicting a shared frame changes every mapping, and one store makes it dirty', () => {
    const source = `main: sys3 (SYS_MMAP, 4096, 7, -1); move $s0, $v0; lw $t0, 0($s0); sys (SYS_FORK); beqz $v0, child
      sys (SYS_YIELD); lw $t0, 0($gp); lw $s1, 0($s0); show ($s1); jr $ra
      child: li $t0, 5; sw $t0, 0($s0); li $a0, 100; sys (SYS_SLEEP)`;
    const { events, report } = eventsOf(build(source), {
      settings: { mmu, frames: 1, pinText: true },
      check: true,
    });
    expect(events.find(({ type }) => type === 'evict')).toMatchObject({
      mappings: 2,
      writeBack: true,
    });
    expect(shown(report)).toEqual([5]);
  });

  it('a fault on a page that is being written out waits for the write', () => {
    const source = `main: sys3 (SYS_MMAP, 4096, 7, -1); move $s0, $v0; li $t0, 5; sw $t0, 0($s0)
      sys (SYS_FORK); beqz $v0, child; lw $t0, 0($gp); jr $ra
      child: lw $s1, 0($s0); show ($s1)`;
    const { events, report } = eventsOf(build(source), {
      settings: { mmu, frames: 1, pinText: true },
      check: true,
    });
    expect(events.filter(({ source }) => source === 'writing')).toHaveLength(1);
    expect(shown(report, 1)).toEqual([5]);
  });

  it('an exit with a read in flight frees the frame when the read ends', () => {
    const source = `.data; page: .word 1
      .text; main: sys (SYS_FORK); bnez $v0, parent; sys3 (SYS_MADVISE, 0x10010000, 4096, ADVICE_WILLNEED); jr $ra
      parent: li $a0, 50; sys (SYS_SLEEP)`;
    const report = runSource(source, { mmu, pinText: true });
    expect(report.processes[1].endCycle).toBeLessThan(1e6);
    expect(report.paging).toMatchObject({ prefetched: 1, prefetchWasted: 1 });
  });

  it('recycles address space ids, and keeps 100 processes apart', () => {
    const source = `main: sys (SYS_GETPID); sw $v0, 0($gp); sys (SYS_YIELD); sys (SYS_YIELD); lw $s0, 0($gp); show ($s0)`;
    const report = runSource(source, { mmu, pinText: true }, { copies: 100 });
    expect(report.processes.map(({ output }) => Number(output))).toEqual(
      report.processes.map(({ pid }) => pid),
    );
    expect(report.scheduler.asidsRecycled).toBeGreaterThanOrEqual(100 - 64);
  });

  it.each(['clock', 'mru', 'lfu', 'random'])(
    'twelve processes in two frames all finish under %s',
    (policy) => {
      const image = example('worker.s', { PAGES: 3, ROUNDS: 2, PASSES: 2, WORK: 2 });
      const report = run(image, { settings: { mmu, policy, frames: 2 }, copies: 12, check: true });
      expect(report.processes.map(({ output }) => output)).toEqual(Array(12).fill('4\n'));
    },
  );

  it('ll and sc lose no update to a context switch', () => {
    const report = run(example('shared.s', { EACH: 2000 }), {
      settings: { mmu, 'scheduler.quantum': '1us' },
    });
    expect(shown(report)).toEqual([4000]);
  });

  it('kills the largest process when swap is full', () => {
    const report = run(example('out-of-memory.s'), {
      settings: { mmu, frames: 16, 'swap.size': '128KiB' },
      check: true,
    });
    expect(shown(report)).toEqual([137]);
    expect(report.processes[1].kill.cause).toMatch(/64 KiB of frames and 128 KiB of swap are full/);
    expect(report.swap.peakSlots).toBe(32);
  });
});

describe('a process that fits is not killed', () => {
  const writer = (PAGES) => example('writer.s', { PAGES, WORK: 1 });
  const settings = { frames: 16, pinText: true, 'swap.size': '32KiB' };

  it.each([{}, { 'daemon.enabled': true }, { 'paging.cleaning': true }])('with %j', (more) => {
    // There is room for 16 + 8 pages, less one to exchange through.
    const exitCode = (pages) =>
      run(writer(pages), { settings: { ...settings, ...more }, check: true }).exitCode;
    expect([exitCode(23), exitCode(25)]).toEqual([0, 137]);
  });

  it('while the frames that it could take are being read into', () => {
    const source = `.data; .word 1 : 8192
      .text; main: sw $sp, 0($gp); li $t0, 0x10010000; 1: lw $t1, 0($t0); addiu $t0, $t0, 4096; bne $t0, 0x10018000, 1b`;
    const report = runSource(source, { frames: 12, 'swap.size': 0 }, { copies: 8 });
    expect(report.processes.map(({ exitCode }) => exitCode)).toEqual(Array(8).fill(0));
  });
});

it('bounds the writes that a cleaning hand starts at once', () => {
  const settings = { frames: 1024, pinText: true, policy: 'fifo', 'paging.cleaning': true };
  expect(
    run(example('writer.s', { PAGES: 1025, PASSES: 1, WORK: 1 }), { settings }).paging.cleaned,
  ).toBe(32);
});

it('blames page tables when they are what fork lacks', () => {
  const source = `main: sys3 (SYS_MMAP, 0x30000000, 3, -1); 1: lw $t0, 0($v0); addu $v0, $v0, 0x400000; bne $v0, 0x70000000, 1b
    2: sys (SYS_FORK); bgtz $v0, 2b; li $a0, 1000; sys (SYS_SLEEP)`;
  expect(runSource(source).warnings).toEqual([
    expect.stringMatching(/^fork failed: no memory is left for page tables/),
  ]);
});

it('makes progress though load control rotates faster than an instruction can fault', () => {
  const image = example('worker.s', { PAGES: 3, ROUNDS: 2, PASSES: 2, WORK: 2 });
  const settings = {
    frames: 2,
    preset: 'flat',
    mmu: 'mips',
    policy: 'nth-chance:n=3',
    'paging.cleaning': true,
    'workingSet.interval': '3ms',
    loadControl: { enabled: true, longestSuspension: '20ms' },
  };
  const system = new System(image, { settings, copies: 2 });
  expect(system.advance(Infinity, 100_000)).toBe('finished');
});

it('wakes a few processes for each frame, not all that wait', () => {
  const { scheduler, faults } = run(example('hello.s'), { settings: { frames: 4 }, copies: 200 });
  expect(scheduler.contextSwitches).toBeLessThan(faults.major * 10);
});

it('gives turns in proportion to priority', () => {
  const settings = { pinText: true, 'scheduler.quantum': '100us', 'limits.instructions': 4e6 };
  const [high, low] = runSource('main: b main', settings, {
    copies: 2,
    priorities: [3, 1],
  }).processes;
  expect(high.instructions / low.instructions).toBeCloseTo(3, 0);
  expect([high.status, low.status]).toEqual(['limit', 'limit']);
});

it('stops a fork loop at the process limit', () => {
  const report = runSource('main: sys (SYS_FORK); bgez $v0, main; li $a0, 1000; sys (SYS_SLEEP)', {
    'limits.processes': 20,
  });
  expect(report.processes).toHaveLength(20);
  expect(report.warnings).toEqual([expect.stringMatching(/limit is 20 processes/)]);
});

describe('disk errors', () => {
  const image = example('scan.s', { PAGES: 8, PASSES: 2 });

  it('are retried, and no write is lost', () => {
    const clean = run(image, { settings: { frames: 4 } });
    const report = run(image, {
      settings: { frames: 4, disk: { writeErrorRate: 0.5, readErrorRate: 0.3, readRetries: 50 } },
      check: true,
    });
    expect(shown(report)).toEqual([8 * 1024 * 2]);
    expect(report.disk.errors).toBeGreaterThan(5);
    expect(report.disk.reads + report.disk.writes).toBe(
      clean.disk.reads + clean.disk.writes + report.disk.errors,
    );
  });

  it('kill only the process whose page cannot be read', () => {
    const settings = { pinText: true, 'disk.readErrorRate': '100%' };
    const report = run(example('hello.s'), { settings, spawn: [image], check: true });
    expect(report.processes.map(({ exitCode }) => exitCode)).toEqual([135, 0]);
    expect(report.disk.reads).toBe(1 + 3);
  });
});
