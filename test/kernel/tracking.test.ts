import { describe, expect, it } from 'vitest';
import { BUILT_IN_TRACKING, run } from '../../src/index.js';
import { eventsOf, example, MODES, runSource, shown, touching } from '../guest.js';

/** What the data accesses of a reference string make the MMU and the kernel do, in order. */
function traps(refs, mmu, frames = 2) {
  const settings = { mmu, frames, pinText: true, tlb: { replacement: 'fifo' } };
  return eventsOf(touching(refs), { settings, check: true })
    .events.filter(({ access }) => access === 'load' || access === 'store')
    .map((event) =>
      event.type === 'trap'
        ? event.exception
        : event.type === 'fault'
          ? event.kind
          : `${event.type}:${event.outcome}`,
    )
    .join(' ');
}

describe('trap sequences, derived by hand', () => {
  const FIRST_READ = {
    walked: 'walk:fault TLBL zeroFill walk:walk',
    mips: 'refill:fault TLBL zeroFill',
  };

  it.each([
    ['hardware', `${FIRST_READ.walked} walk:set-dirty`],
    ['emulated', `${FIRST_READ.walked} Mod dirtyBit walk:walk`],
    ['mips', `${FIRST_READ.mips} Mod dirtyBit`],
  ])('read, then write twice, on %s', (mmu, expected) => {
    expect(traps('A A:w A:w', mmu)).toBe(expected);
  });

  it.each([
    ['hardware', 'walk:fault TLBS zeroFill walk:walk'],
    ['emulated', 'walk:fault TLBS zeroFill walk:walk'],
    ['mips', 'refill:fault TLBS zeroFill'],
  ])('write first takes no second trap on %s', (mmu, expected) => {
    expect(traps('A:w A:w A', mmu)).toBe(expected);
  });

  it.each([
    ['hardware', 'B', 'walk:walk'],
    ['emulated', 'B', 'walk:fault TLBL useBit walk:walk'],
    ['mips', 'B', 'refill:first-use useBit'],
    ['hardware', 'B:w', 'walk:walk'],
    ['emulated', 'B:w', 'walk:fault TLBS useBit walk:walk'],
    ['mips', 'B:w', 'refill:first-use useBit'],
  ])('on %s, touching %s after the hand has passed', (mmu, touch, expected) => {
    // C makes the hand clear A and B, and evict A.
    expect(traps(`A B C ${touch} ${touch}`, mmu)).toBe(`${traps('A B C', mmu)} ${expected}`);
  });
});

describe.each(MODES)('on %s', (mmu) => {
  it('a store through an entry that a read loaded reaches swap', () => {
    const source = `main: li $t1, 42; lw $t0, 0($gp); sw $t1, 0($gp); lw $t0, 4096($gp); lw $s0, 0($gp); show ($s0)`;
    const report = runSource(source, { mmu, frames: 1, pinText: true });
    expect([shown(report), report.swap.pagesOut, report.swap.pagesIn]).toEqual([[42], 1, 1]);
  });

  it('page_state follows a page through its life, and does not touch it', () => {
    const state = 'move $a0, $gp; sys (SYS_PAGE_STATE); show ($v0)';
    const source = `main: ${state}; lw $t0, 0x10020000; lw $t0, 0($gp); ${state}; sw $t0, 0($gp); ${state}
      lw $t0, 0x10021000; ${state}; ${state}; lw $t0, 0x10022000; ${state}
      li $a0, 0; sys (SYS_PAGE_STATE); show ($v0)`;
    const report = runSource(source, { mmu, frames: 2, pinText: true, 'tlb.replacement': 'fifo' });
    expect(shown(report)).toEqual([0, 1 + 2 + 8, 1 + 2 + 4 + 8, 1 + 4, 1 + 4, 0, -1]);
  });

  it("a system call's store marks the page dirty", () => {
    const source = `main: lw $t0, 0($gp); move $a0, $gp; li $a1, 8; sys (SYS_READ_STRING)
      lw $t0, 4096($gp); move $a0, $gp; sys (SYS_PRINT_STRING)`;
    const report = runSource(source, { mmu, frames: 1, pinText: true }, { input: 'hello\n' });
    expect([report.processes[0].output, report.paging.writeBacks]).toEqual(['hello\n', 1]);
  });

  it("keeps a swapped-out page's slot in its entry", () => {
    const { events } = eventsOf(touching('A:w B:w C'), {
      settings: { mmu, frames: 1, pinText: true },
    });
    const swapped = 1 << 10;
    expect(
      events.filter(({ type }) => type === 'evict').map(({ entryAfter }) => entryAfter),
    ).toEqual([swapped, (1 << 12) | swapped]);
  });

  it('loses TLB entries at each switch only without address space ids', () => {
    const image = example('tlb-reach.s', { PAGES: 8, PASSES: 3000 });
    const runWith = (asids) =>
      run(image, {
        settings: {
          mmu,
          pinText: true,
          tlb: { asids, replacement: 'fifo' },
          'scheduler.quantum': '5us',
        },
        copies: 2,
      });
    const [kept, flushed] = [runWith(true), runWith(false)];
    // Two processes, nine pages each, and one more miss for each page that faults on a walking MMU.
    expect(kept.tlb.misses).toBe(mmu === 'mips' ? 18 : 34);
    expect(flushed.tlb.misses).toBeGreaterThan(flushed.scheduler.contextSwitches * 8);
  });

  describe('the shadow model', () => {
    const builtIn = BUILT_IN_TRACKING[mmu];
    const flawed = (change) => ({
      name: 'flawed',
      mmu,
      create: (context) => change(builtIn.create(context), context),
    });
    const check =
      (tracking, refs = 'A A:w B C A') =>
      () =>
        run(touching(refs), { settings: { frames: 2, pinText: true }, tracking, check: true });

    it('passes the built-in scheme', () => {
      expect(check(builtIn)().paging.writeBacks).toBe(1);
    });

    it('catches a scheme that forgets the dirty bit', () => {
      const forgetful = flawed((scheme) => ({
        ...scheme,
        isDirty: () => false,
        unmap(page) {
          scheme.unmap(page);
          page.frame.dirty = false;
        },
      }));
      expect(check(forgetful)).toThrow(
        /lost write: eviction 1 took page 0x10010000 of process 1 .* the store to 0x10010000 at test.s:2 /,
      );
    });

    it('catches a scheme that leaves the TLB entry of a victim', () => {
      const lazy = flawed((scheme) => ({ ...scheme, unmap: (page) => void (page.entry = 0) }));
      const fifo = {
        settings: { frames: 2, pinText: true, policy: 'fifo', tlb: { replacement: 'fifo' } },
        tracking: lazy,
        check: true,
      };
      expect(() => run(touching('A:w B C'), fifo)).toThrow(
        /stale TLB entry: .* page 0x10010000 .*test.s:1.* after eviction 1 took its frame/,
      );
    });

    it('catches a scheme that leaves the TLB entry when it clears a use bit', () => {
      const lazy = flawed((scheme, context) => builtIn.create({ ...context, dropTlbEntry: false }));
      expect(check(lazy)).toThrow(/stale TLB entry: .* its use bit was cleared/);
    });
  });
});
