/** Each of the kernel's costs is charged as often as docs/timing.md says, and to the right account. */
import { describe, expect, it } from 'vitest';
import { resolveSettings } from '../../src/system/settings/resolve.js';
import { memoryFiles, runSource } from '../guest.js';
import { program } from './macros.js';

const FREE = Object.fromEntries(Object.keys(resolveSettings({}).cost).map((name) => [name, 0]));

/** The kernel's cycles when `name` costs one and nothing else costs any, on a machine with no caches. */
function charged(name, source, settings = {}, options = {}) {
  const machine = { preset: 'flat', pinText: true, ...settings, cost: { ...FREE, [name]: 1 } };
  const { paging, systemCalls, scheduling } = runSource(
    program(source),
    machine,
    options,
  ).kernelCycles;
  return [paging, systemCalls, scheduling];
}

const FORK = 'sys (SYS_FORK); beqz $v0, 9f; sys (SYS_WAIT); 9:';
const SAMPLED = { 'workingSet.enabled': true, 'workingSet.window': 1e9 };

// prettier-ignore
it.each([
  // Two faults and mmap. Running off the end is a trap too, which does not return.
  ['trapEntry', 'map (2, 3); fill (2)', {}, [2, 2, 0]],
  ['trapReturn', 'map (2, 3); fill (2)', {}, [2, 1, 0]],
  ['trapEntry', 'break', {}, [0, 1, 0]],
  ['setBit', 'lw $t0, 0($gp); sw $t0, 0($gp)', { mmu: 'emulated' }, [1, 0, 0]],
  ['zeroPerKiB', 'map (2, 3); fill (2)', {}, [8, 0, 0]],
  ['editEntry', 'map (5, 3); fill (3); on (SYS_MUNMAP, 0, 8192, 0)', {}, [0, 2, 0]],
  ['editEntry', 'map (5, 3); fill (3); on (SYS_MPROTECT, 0, 20480, 1)', {}, [0, 3, 0]],
  ['editEntry', 'map (5, 3); fill (3); on (SYS_MADVISE, 4096, 8192, ADVICE_DONTNEED)', {}, [0, 2, 0]],
  // Three pages and the code.
  ['editEntry', `map (5, 3); fill (3); ${FORK} nop`, {}, [0, 4, 0]],
  ['editEntry', 'map (5, 3); fill (5)', { frames: 2 }, [3, 0, 0]],
  ['contextSwitch', `${FORK} nop`, {}, [0, 0, 2]],
  // Three victims are written.
  ['interrupt', 'map (5, 3); fill (5)', { frames: 2 }, [3, 0, 0]],
  ['interrupt', 'nap', {}, [0, 0, 1]],
  // Three frames, at each of the three ticks in a second's sleep.
  ['scanFrame', 'map (3, 3); fill (3); nap', { policy: 'nru', 'paging.tick': '300ms' }, [9, 0, 0]],
  ['scanFrame', 'map (3, 3); fill (3); nap', { ...SAMPLED, 'workingSet.interval': '300ms' }, [9, 0, 0]],
  // And at the samples after 1,000 and 2,000 of its own instructions.
  ['scanFrame', 'map (3, 3); fill (3); spin (1200)', { ...SAMPLED, 'workingSet.window': 4000 }, [6, 0, 0]],
])('%s, in %j with %j', (name, source, settings, expected) => {
  expect(charged(name, source, settings)).toEqual(expected);
});

describe('a copy pays for its loop, and with no caches for each word on either side', () => {
  // The first of an access's 200 cycles is the loop's.
  const side = 1024 * 199;

  it('on write', () => {
    const source = `map (1, 3); fill (1); ${FORK} fill (1)`;
    expect(charged('copyPerKiB', source)).toEqual([4 + 2 * side, 0, 0]);
  });

  it.each(['SYS_READ', 'SYS_WRITE'])('in %s', (call) => {
    const [none, page] = [0, 4096].map((length) => {
      const files = memoryFiles({ f: 'x'.repeat(4096) });
      return charged(
        'copyPerKiB',
        `map (1, 3); open (2); io (${call}, 3, 0, ${length})`,
        {},
        { files },
      )[1];
    });
    expect(page - none).toBe(4 + 2 * side);
  });
});

it('zeroing a frame empties its lines from the caches', () => {
  // Two pages take turns in one frame, so each load goes to memory.
  const source = 'map (2, 3); lw $t0, 0($s0); lw $t0, 4096($s0); lw $t0, 0($s0)';
  const [one, two] = [1, 2].map(
    (frames) => runSource(program(source), { frames, pinText: true }).cycles.memory,
  );
  expect(one - two).toBeGreaterThanOrEqual(99);
});

it("a process's CPU time is the run's, less the idle time and the interrupts in it", () => {
  const { processes, cycles, disk } = runSource(program('map (5, 3); fill (5); spin (100)'), {
    frames: 3,
  });
  expect(processes[0].cpuCycles).toBe(
    cycles.total - cycles.idle - 500 * (disk.reads + disk.writes),
  );
  expect(disk.waitCycles).toBe(cycles.idle);
});

it('the costliest lines have their own faults and cycles', () => {
  const { faultSites, faultCycles } = runSource(program('map (3, 3)\nfill (3)'), { pinText: true });
  expect(faultSites).toMatchObject([{ faults: 3, cycles: faultCycles.zeroFill }]);
});

it('a page that is fetched and then copied counts as two faults', () => {
  // The first page is in swap when the child stores to it.
  const source = `map (3, 3); fill (3); sys (SYS_FORK); bnez $v0, 1f; sw $0, 0($s0); 1: sys (SYS_WAIT)`;
  const { processes } = runSource(program(source), { frames: 2, pinText: true });
  expect(processes[1].faults).toMatchObject({ major: 1, copyOnWrite: 1, minor: 0 });
});
