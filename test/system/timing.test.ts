import { describe, expect, it } from 'vitest';
import { run } from '../../src/index.js';
import { example, runSource } from '../guest.js';

const EXIT = 'li $v0, 10; syscall';
/** trapEntry and systemCall; exit does not return. */
const EXIT_COST = 150 + 100;
/** The second-level TLB misses, then the directory and the table both come from DRAM. */
const COLD_WALK = 4 + 100 + 100;
/** 10 ms, and 4 KiB at 10 µs each. */
const DISK = 10_000_000 + 40_000;

function expectCycles(report, parts) {
  const total = Object.values(parts).reduce((sum, part) => sum + part, 0);
  expect(report.cycles).toEqual({ idle: 0, ...parts, total });
}

describe('cycle totals, by hand', () => {
  it('straight code: one cold fetch, then a cycle each', () => {
    const report = runSource(`main: li $t0, 1; li $t1, 2; addu $t2, $t0, $t1; ${EXIT}`, {
      pinText: true,
    });
    expectCycles(report, { execute: 5, memory: 99, translation: COLD_WALK, kernel: EXIT_COST });
    expect([report.instructions, report.references]).toEqual([5, 5]);
    expect(report.tlb).toMatchObject({ hits: 4, misses: 1 });
    expect(report.caches.l1i).toEqual({ hits: 4, misses: 1 });
    expect(report.caches.l3).toEqual({ hits: 0, misses: 3 });
  });

  it('multiply and divide add their own', () => {
    const report = runSource(`main: mult $t0, $t1; div $t0, $sp; ${EXIT}`, { pinText: true });
    expectCycles(report, {
      execute: 4 + 3 + 20,
      memory: 99,
      translation: COLD_WALK,
      kernel: EXIT_COST,
    });
  });

  it('a zero-fill restarts its load', () => {
    const report = runSource(`main: lui $t0, 0x1001; lw $t1, 0($t0); ${EXIT}`, { pinText: true });
    expectCycles(report, {
      execute: 4,
      // The cold fetch, the fetch that was abandoned, and the load from DRAM.
      memory: 99 + 1 + 100,
      // The first walk for data stops at an empty directory entry; the second finds that cached.
      translation: COLD_WALK + (4 + 100) + (4 + 1 + 100),
      kernel: 150 + 600 + 4 * 250 + 100 + EXIT_COST,
    });
    expect(report.faultCycles.zeroFill).toBe(1850);
    expect(report.references).toBe(5);
  });

  it('a major fault waits for the disk', () => {
    const report = runSource(`main: ${EXIT}`);
    const handling = 150 + 600 + 1000 + 500 + 100;
    expectCycles(report, {
      execute: 2,
      memory: 99,
      translation: 4 + 100 + (4 + 1 + 100),
      kernel: handling + EXIT_COST,
      idle: DISK,
    });
    expect(report.faultCycles.major).toBe(handling + DISK);
    expect(report.slowdown).toBeCloseTo(report.cycles.total / (2 + 99 + 209 + EXIT_COST));
    expect(report.cpuUtilization).toBeCloseTo(1 - DISK / report.cycles.total);
  });

  it('a MIPS refill is 15 cycles and two loads', () => {
    const report = runSource(`main: ${EXIT}`, { pinText: true, mmu: 'mips' });
    expectCycles(report, {
      execute: 2,
      memory: 99,
      translation: 15 + 100 + 100,
      kernel: EXIT_COST,
    });
    expect(report.tlb).toMatchObject({
      misses: 1,
      refills: 1,
      refillCycles: 215,
      secondLevelHits: 0,
    });
  });

  it('a load costs the latency of the level that holds its line', () => {
    // With one line in L1d and two in L2, going round 1, 2 or 3 lines hits in L1, L2 or L3.
    const cache = { l1d: { size: 64, ways: 1 }, l2: { size: 128, ways: 2 } };
    const memoryCycles = (lines, turns) => {
      const loads = Array.from({ length: lines }, (_, line) => `lw $t1, ${line * 64}($gp)`).join(
        '; ',
      );
      const source = `main: li $t0, ${turns}; again: ${loads}; addiu $t0, $t0, -1; bnez $t0, again; ${EXIT}`;
      return runSource(source, { pinText: true, cache }).cycles.memory;
    };
    const perLoad = (lines) => (memoryCycles(lines, 11) - memoryCycles(lines, 10)) / lines;
    expect([1, 2, 3].map(perLoad)).toEqual([1, 4, 12]);
  });

  it('a faster clock makes more cycles of the same latencies', () => {
    const report = runSource(`main: ${EXIT}`, { pinText: true, 'cpu.clock': '2GHz' });
    expectCycles(report, {
      execute: 2,
      memory: 200 + 2 - 2,
      translation: 2 * COLD_WALK,
      kernel: EXIT_COST,
    });
    expect(report.effectiveAccessNs).toBe((100 + 1 + COLD_WALK) / 2);
  });

  it('agrees with what a program measures for itself', () => {
    const { output } = run(example('costs.s'), { settings: { pinText: true } }).processes[0];
    const [hit, miss, zero, clean, dirty] = output.match(/\d+/g).map(Number);
    expect([hit, miss]).toEqual([1, 1 + 4]);
    // Each adds its walks, the abandoned fetch and the load: under 500 cycles in all.
    for (const [measured, floor] of [
      [zero, 1850],
      [clean, 2470 + DISK],
      [dirty, 3970 + 2 * DISK],
    ]) {
      expect(measured).toBeGreaterThan(floor);
      expect(measured).toBeLessThan(floor + 500);
    }
  });
});

describe("the flat preset is the textbook's machine", () => {
  /** Exactly 1,000 references for each page: 999 instructions and one access. */
  const scan = (access) => `
    .data; .align 12; pages: .word 1 : 102400
    .text
    main: la $s0, pages; addu $s1, $s0, 409600
    page: ${access} $t0, 0($s0); li $t1, 497; nop
    spin: addiu $t1, $t1, -1; bnez $t1, spin
          addiu $s0, $s0, 4096; bne $s0, $s1, page`;
  const settings = { preset: 'flat', pinText: true, frames: 1 };

  it('one fault in 1,000 references gives 8.2 µs', () => {
    const report = runSource(scan('lw'), settings);
    expect(report.faults.major).toBe(100);
    expect(report.references - 100_000).toBeLessThan(6);
    expect(report.effectiveAccessNs / 1000).toBeCloseTo(8.2, 2);
    expect([report.cycles.translation, report.cycles.kernel]).toEqual([0, 0]);
  });

  it('a dirty victim doubles the wait', () => {
    expect(runSource(scan('lw'), settings).cycles.idle).toBe(100 * 8e6);
    // The first fault has no victim.
    expect(runSource(scan('sw'), settings).cycles.idle).toBe(8e6 + 99 * 2 * 8e6);
  });
});

it.each([
  ['hdd', 10e6],
  ['ssd', 100e3],
  ['remote-memory', 100e3],
  ['network-disk', 10e6],
  ['remote-disk', 200e6],
])('the preset %s makes a request wait %d ns', (preset, latency) => {
  expect(runSource(`main: ${EXIT}`, { preset, 'disk.transferPerKiB': 0 }).cycles.idle).toBe(
    latency,
  );
});
