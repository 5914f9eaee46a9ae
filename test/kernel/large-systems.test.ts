/** What keeps a large system cheap for the host must change nothing that the guest or a report can see. */
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { BUILT_IN_TRACKING, run, System } from '../../src/index.js';
import { DiskQueue } from '../../src/machine/disk-queue.js';
import { FrameSet } from '../../src/policies/frame-set.js';
import { build, eventsOf, MODES, shown, withoutHost } from '../guest.js';

/**
 * Writes its number in each of 200 private pages and 8 shared, and forks three children, changing a
 * page in between. Each child forks too. All add to a shared page, change some of their own, and sum.
 */
const family = build(`
main:   sys3 (SYS_MMAP, 8192, MAP_READ | MAP_WRITE | MAP_SHARED, -1)
        move $s7, $v0
        sw   $zero, 0($s7)
        sys3 (SYS_SBRK, 200 * 1024, 0, 0)
        move $s0, $v0
        li   $t0, 0
fill:   sll  $t1, $t0, 10
        addu $t1, $t1, $s0
        sw   $t0, 0($t1)
        addiu $t0, $t0, 1
        blt  $t0, 200, fill
        li   $s1, 3
again:  sys (SYS_FORK)
        beqz $v0, child
        lw   $t0, 71680($s0)
        addiu $t0, $t0, 1000
        sw   $t0, 71680($s0)
        addiu $s1, $s1, -1
        bnez $s1, again
        b    sum
child:  sys3 (SYS_SLEEP, 1, 0, 0)
        sys (SYS_FORK)
        sw   $zero, 1024($s0)
        sw   $s1, 0($s7)
        beq  $s1, 2, leave
sum:    sys (SYS_WAIT)
        bgtz $v0, sum
        li   $t0, 199
        li   $s2, 0
add:    sll  $t1, $t0, 10
        addu $t1, $t1, $s0
        lw   $t1, 0($t1)
        addu $s2, $s2, $t1
        addiu $t0, $t0, -1
        bgez $t0, add
        show ($s2)
leave:  sys (SYS_EXIT)`);

describe.each(MODES)('a large fork on %s', (mmu) => {
  it.each([16, 150, 400])('has the events that it has unpacked, in %d frames', (frames) => {
    const settings = { mmu, frames, pageSize: 1024, preset: 'ssd' };
    const packed = eventsOf(family, { settings, check: true });
    // A plug-in's mappings are never packed.
    const plain = eventsOf(family, { settings, tracking: BUILT_IN_TRACKING[mmu] });
    expect(packed.events).toEqual(plain.events);
    // 0 + 1 + ... + 199 is 19,900. The first child has only cleared page 1.
    expect([shown(packed.report), shown(packed.report, 1)]).toEqual([[22_900], [19_899]]);
  });

  it('is packed, and counts the same if it is looked at', () => {
    const settings = { mmu, frames: 150, pageSize: 1024, preset: 'ssd' };
    const system = new System(family, { settings, input: '' });
    let packed = 0;
    system.onEvent(({ type }) => {
      if (type !== 'run') return;
      packed = Math.max(
        packed,
        system.kernel.coreMap.frames.filter(({ page }) => page?.heirs.length).length,
      );
      for (const { space } of system.kernel.processes.living) space.mappings.values();
    });
    system.run();
    expect(packed).toBeGreaterThan(100);
    expect(withoutHost(system.report())).toEqual(withoutHost(run(family, { settings })));
  });
});

it('serves the disk in the order of a search through all that wait', () => {
  const steps = fc.array(
    fc.option(fc.record({ block: fc.nat(20), size: fc.integer({ min: 1, max: 4 }) }), { freq: 3 }),
    { size: 'medium' },
  );
  const served = (steps) => {
    const [queue, waiting] = [new DiskQueue(), []];
    let head = 0;
    for (const request of steps) {
      if (request) {
        queue.add(request, request.block);
        waiting.push(request);
        continue;
      }
      const distance = ({ block }) => (block - head + 100) % 100;
      const [next] = waiting.toSorted((a, b) => distance(a) - distance(b));
      expect(queue.take(head)).toBe(next);
      if (next) head = waiting.splice(waiting.indexOf(next), 1)[0].block + next.size;
      expect(queue.inOrderOfArrival()).toEqual(waiting);
    }
  };
  fc.assert(fc.property(steps, served), { seed: 1, numRuns: 200 });
});

it("finds the frames of a policy's set as a sorted list does", () => {
  const sets = fc
    .integer({ min: 1, max: 200 })
    .chain((count) =>
      fc.tuple(fc.constant(count), fc.array(fc.nat(count - 1), { minLength: 1, size: 'medium' })),
    );
  const agrees = ([count, toggled]) => {
    const [set, members] = [new FrameSet(count), new Set()];
    for (const frame of toggled) {
      if (members.delete(frame)) set.remove(frame);
      else [set, members].forEach((each) => each.add(frame));
    }
    const sorted = [...members].sort((a, b) => a - b);
    expect(sorted.map((_, rank) => set.at(rank))).toEqual(sorted);
    const frames = members.size > 0 ? [...Array(count).keys()] : [];
    expect(frames.map((frame) => set.from(frame))).toEqual(
      frames.map((frame) => sorted.find((one) => one >= frame) ?? sorted[0]),
    );
  };
  fc.assert(fc.property(sets, agrees), { seed: 1, numRuns: 100 });
});
