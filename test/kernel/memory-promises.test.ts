/** What regions, locks, swap and the killer promise at their limits. */
import { describe, expect, it } from 'vitest';
import { run, System } from '../../src/index.js';
import { build, MODES, runSource, shown } from '../guest.js';
import { program } from './macros.js';

const printed = (source, settings) => shown(runSource(program(source), settings));

describe('regions', () => {
  it('merge again, so a guard page can visit each page of a large mapping', () => {
    const source = `map (8192, 3)
      1: on (SYS_MPROTECT, 0, 4096, 1); bnez $v0, 2f; on (SYS_MPROTECT, 0, 4096, 3); bnez $v0, 2f
      addiu $s0, $s0, 4096; addiu $s1, $s1, 1; blt $s1, 8192, 1b
      2: show ($s1)`;
    expect(printed(source)).toEqual([8192]);
  });

  it('stop at 4,096, by whichever call, with a warning', () => {
    // Each round adds a page of heap and gives it a protection unlike its neighbour's.
    const source = `1: li $a0, 4096; sys (SYS_SBRK); move $s0, $v0; bltz $v0, 2f
      move $a0, $s0; li $a1, 4096; andi $a2, $s1, 1; sys (SYS_MPROTECT); bnez $v0, 2f
      addiu $s1, $s1, 1; blt $s1, 10000, 1b
      2: show ($s1); map (1, 3); show ($s0)`;
    const report = runSource(program(source));
    // Code, data and the stack are the other three.
    expect(shown(report)).toEqual([4093, -1]);
    expect(report.warnings).toEqual([expect.stringContaining('4,096 regions')]);
  });

  it("a child's heap ends where its parent's did", () => {
    const source = `li $a0, 8192; sys (SYS_SBRK); move $s0, $v0; sys (SYS_FORK); bnez $v0, 1f
      li $a0, 0; sys (SYS_SBRK); subu $t0, $v0, $s0; show ($t0); 1: nop`;
    expect(shown(runSource(program(source)), 1)).toEqual([8192]);
  });

  it.each(MODES)('on %s, a load from a resident page with no access kills', (mmu) => {
    const source = 'map (1, 3); fill (1); on (SYS_MPROTECT, 0, 4096, 0); lw $t0, ($s0)';
    expect(runSource(program(source), { mmu }).exitCode).toBe(139);
  });

  it.each([
    [4000, 200, [3, 2, 1]],
    [4000, 4292, [3, 0, 1]],
    [4096, 4096, [3, 0, 1]],
    [0, 12288, [0, 0, 0]],
  ])('"don\'t need" at %i for %i bytes leaves %j', (offset, length, words) => {
    const look = [0, 4096, 8192].map((at) => `lw $t0, ${at}($s0); show ($t0)`).join('\n');
    const advice = `on (SYS_MADVISE, ${offset}, ${length}, ADVICE_DONTNEED)`;
    expect(printed(`map (3, 3); fill (3); ${advice}; ${look}`)).toEqual(words);
  });
});

describe('locks', () => {
  it('count frames, so four processes can lock the same 8 pages in 24 frames', () => {
    const source = `map (8, 7); sys (SYS_FORK); sys (SYS_FORK); on (SYS_MLOCK, 0, 32768, 0); show ($v0); nap`;
    const report = runSource(program(source), { frames: 24 });
    expect(report.processes.map(({ output }) => output)).toEqual(Array(4).fill('0 '));
  });

  it('leave no copy for a later store to make', () => {
    const copies = 'li $a0, COUNTER_COPIES_ON_WRITE; sys (SYS_COUNTER); show ($v0)';
    const source = `map (1, 3); fill (1); sys (SYS_FORK); bnez $v0, 2f; nap; sys (SYS_EXIT)
      2: on (SYS_MLOCK, 0, 4096, 0); ${copies}; fill (1); ${copies}`;
    expect(printed(source)).toEqual([1, 1]);
  });

  it('move to the copy when a later fork makes the page shared', () => {
    const source = `map (1, 3); on (SYS_MLOCK, 0, 4096, 0); move $s1, $s0
      sys (SYS_FORK); bnez $v0, 2f; nap; sys (SYS_EXIT)
      2: fill (1); map (64, 3); fill (64)
      move $a0, $s1; sys (SYS_PAGE_STATE); andi $t0, $v0, PAGE_RESIDENT; show ($t0)`;
    expect(printed(source, { frames: 16 })).toEqual([1]);
  });
});

describe('when swap is full', () => {
  it.each(MODES)('on %s, a page that gives up its slot is written again', (mmu) => {
    // 22 pages fit in 16 frames and 8 slots only if resident pages hold no slot.
    const source = `map (22, 3); fill (22); li $s2, 3
      2: li $t0, 22; move $t1, $s0
      3: lw $t2, ($t1); sne $t2, $t2, $t0; addu $s1, $s1, $t2; addiu $t1, $t1, 4096; addiu $t0, $t0, -1; bnez $t0, 3b
      addiu $s2, $s2, -1; bnez $s2, 2b; show ($s1)`;
    expect(printed(source, { mmu, frames: 16, pinText: true, 'swap.size': '32KiB' })).toEqual([0]);
  });

  it('the killer counts shared pages that their process no longer maps', () => {
    const source = `sys (SYS_FORK); bnez $v0, 2f
        map (200, 7)
        3: fill (1); on (SYS_MADVISE, 0, 4096, ADVICE_DONTNEED); addiu $s0, $s0, 4096; b 3b
      2: map (6, 3); fill (6); sys (SYS_WAIT)`;
    const report = runSource(program(source), { frames: 16, 'swap.size': '256KiB' });
    expect(report.processes.map(({ exitCode }) => exitCode)).toEqual([0, 137]);
  });
});

it('a child that has been waited for no longer counts towards the limit on processes', () => {
  const source = `1: sys (SYS_FORK); bltz $v0, 2f; beqz $v0, 3f
    sys (SYS_WAIT); addiu $s1, $s1, 1; blt $s1, 20, 1b
    2: show ($s1); 3: nop`;
  expect(printed(source, { 'limits.processes': 8 })).toEqual([20]);
});

it("a compiled program's stack pointer is a multiple of 8", () => {
  const image = { ...build('main: andi $a0, $sp, 7; sys (SYS_EXIT2)'), compiled: true };
  expect(run(image).exitCode).toBe(0);
});

describe('--check compares contents', () => {
  const source = program('map (8, 3); fill (8); fill (8)');
  /** Runs with a fault of our own in the machine, from the first event that `when` accepts. */
  function sabotaged(when, damage) {
    const system = new System(build(source), { settings: { frames: 4 }, check: true, input: '' });
    const stop = system.onEvent((event) => {
      if (!when(event)) return;
      damage(system.machine, event);
      stop();
    });
    return () => system.run();
  }

  it('and notices a write that the disk loses', () => {
    const written = ({ type, direction }) => type === 'disk-interrupt' && direction === 'write';
    const lose = ({ disk }, { block }) => disk.erase(block);
    expect(sabotaged(written, lose)).toThrow(/lost|differ/);
  });

  it('and notices a changed page that is dropped as clean', () => {
    const clean = ({ type, dirty }) => type === 'victim' && !dirty;
    const change = ({ memory }, { frame }) => (memory.frame(frame)[4000] ^= 1);
    expect(sabotaged(clean, change)).toThrow(/lost|differ/);
  });
});
