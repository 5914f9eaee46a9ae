import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  assembleHandler,
  BUILT_IN_TRACKING,
  directoryEntryAddress,
  frameOf,
  markAndGrant,
  Pte,
  run,
  System,
  tableEntryAddress,
} from '../../src/index.js';
import { RunProfile } from '../../src/analysis/profile/profile.js';
import { runPage } from '../../src/report/html/run-page.js';
import { build, eventsOf, example, SCALE, shown, touching, withoutHost } from '../guest.js';
import { programOf, step } from '../kernel/random-programs.js';
import { machines, UNTIMED_POLICIES } from '../kernel/random-settings.js';
import { launch, workloads } from '../system/workloads.js';
import { bundled, changed, sourceOf } from './helpers.js';

const timeout = 120_000 * SCALE;
const full = bundled('full.s');

describe('the full handler', () => {
  it('pages as the built-in scheme does, for random programs', { timeout }, () => {
    const property = fc.property(
      fc.array(step, { minLength: 20, maxLength: 60 }),
      fc.tuple(fc.boolean(), fc.boolean()),
      machines,
      fc.constantFrom(...UNTIMED_POLICIES, 'min'),
      fc.constantFrom('interpreter', 'translator'),
      (steps, [inProgram, inHandler], machine, policy, engine) => {
        const { image, sum } = programOf(steps, inProgram);
        const settings = { ...machine, policy, mmu: 'mips' };
        const [own, builtIn] = [bundled('full.s', inHandler), undefined].map((handler) => {
          const report = run(image, { settings, handler, engine, check: engine !== 'translator' });
          const { faults, paging, instructions, tlb } = report;
          return [shown(report), faults, paging, instructions, tlb.hitRate];
        });
        expect(own).toEqual(builtIn);
        expect(own[0]).toEqual([sum]);
      },
    );
    fc.assert(property, { seed: 15, numRuns: 20 * SCALE });
  });

  it('serves many processes, and counts alike on both engines, watched or not', { timeout }, () => {
    const property = fc.property(workloads, fc.constantFrom('full.s', 'no-mod.s'), (work, name) => {
      const [image, given] = launch(work, { mmu: 'mips' });
      const options = { ...given, handler: bundled(name) };
      const plain = run(image, { ...options, engine: 'translator' });
      const checked = run(image, { ...options, engine: 'interpreter', check: true });
      expect(withoutHost(plain)).toEqual(withoutHost(checked));
      expect(plain.processes.filter(({ exitCode }) => exitCode !== 0)).toEqual([]);
      const { total, ...parts } = plain.cycles;
      expect(Object.values(parts).reduce((sum, cycles) => sum + cycles)).toBe(total);
      expect(parts.translation).toBe(plain.tlb.handlerCycles);
      if (name === 'no-mod.s') expect(plain.faults.dirtyBit).toBe(0);
    });
    fc.assert(property, { seed: 15, numRuns: 10 * SCALE });
  });

  it('keeps copy-on-write, shared memory and mapped files right', () => {
    for (const name of ['fork.s', 'shared.s']) {
      const settings = { frames: 6, mmu: 'mips' };
      const [builtIn, ...own] = [undefined, full, bundled('no-mod.s')].map((handler) =>
        run(example(name), { settings, handler, check: true }).processes.map((one) => one.output),
      );
      expect(own).toEqual([builtIn, builtIn]);
    }
  });
});

describe('its cost', () => {
  // On the flat machine every fetch, load and store takes 200 cycles.
  const settings = { preset: 'flat', pinText: true };
  const runsOf = (refs) =>
    eventsOf(touching(refs), { settings, handler: full })
      .events.filter(({ handler, access }) => handler && access !== 'fetch')
      .map(({ type, handler, cycles }) => [type, handler.instructions, cycles / 200, handler.to]);

  it('is that of the instructions that run, counted by hand', () => {
    expect(runsOf('A A:w B:w')).toEqual([
      ['refill', 10, 10 + 2, 'kernel'],
      ['refill', 27 + 3 + 14, 44 + 5, 'program'],
      ['rewrite', 1 + 27 + 3 + 13, 44 + 4, 'program'],
      ['refill', 19, 19 + 3, 'kernel'],
      ['refill', 27 + 3 + 10 + 2, 42 + 4, 'program'],
    ]);
  });

  it("owes nothing to cost.refill, and is apart from the program's", () => {
    const image = example('bits.s');
    const [cheap, dear] = [1, 5000].map((refill) =>
      run(image, { settings: { cost: { refill } }, handler: full }),
    );
    const builtIn = run(image, { settings: { mmu: 'mips' } });
    expect(dear.cycles).toEqual(cheap.cycles);
    expect([cheap.config.mmu, cheap.instructions]).toEqual(['mips', builtIn.instructions]);
    expect(builtIn.tlb.handlerInstructions).toBe(0);
    const fetches = ({ caches: { l1i } }) => l1i.hits + l1i.misses;
    expect(fetches(cheap) - fetches(builtIn)).toBe(cheap.tlb.handlerInstructions);
  });

  it('is the same when the run is stepped', () => {
    const options = { settings: { frames: 3 }, handler: full, input: '' };
    const system = new System(example('bits.s'), options);
    while (system.step() !== 'finished');
    expect(withoutHost(system.report())).toEqual(withoutHost(run(example('bits.s'), options)));
  });
});

describe('other ways to write one', () => {
  const image = touching('A A:w B:w C B A C:w A:w B');
  const settings = { frames: 2, pinText: true, mmu: 'mips' };
  const paging = (handler) => {
    const { faults, paging } = run(image, { settings, handler, check: true });
    return [faults.major, faults.zeroFill, paging.evictions, paging.writeBacks];
  };
  const JR = 'mfc0 $k0, $14\n jr $k0\n rfe';
  const SAVING = `insert: lui $k0, %hi(saved)\n sw $t0, %lo(saved)($k0)\n li $t0, 5
    lw $t0, %lo(saved)($k0)\n .kdata\nsaved: .word 0\n .ktext\n tlbwr`;

  it.each([
    ['returns by jr and rfe', [[/eret/g, JR]], false],
    ['returns by jr and rfe, with delay slots', [[/eret/g, JR]], true],
    ['saves a register in .kdata', [['insert: tlbwr', SAVING]], false],
    ['leaves Mod to the kernel', [[/ +\.ktext 0x80000080\nmod:.*\n.*\n/, '']], false],
    ['hands Mod over', [['mod:    j     miss', 'mod: j page_fault']], false],
    ['hands every miss over', [[/miss: .*/, 'miss: j page_fault']], false],
    ['reads its entry back', [['insert: tlbwr', 'insert: tlbwr\n tlbp\n tlbr\n tlbwi']], false],
  ])('one that %s pages as the built-in scheme does', (_, edits, delaySlots) => {
    expect(paging(changed(edits, { delaySlots }).handler)).toEqual(paging(undefined));
  });

  it("one that loads invalid entries, as the R3000's does, meets them at the general vector", () => {
    const { handler } = changed([
      [/beqz +\$k1, page_fault +# the kernel.*/, 'beqz $k1, absent'],
      [/mod: +j +miss/, 'mod: mfc0 $k0, Cause\n andi $k0, $k0, 8\n bnez $k0, page_fault\n j miss'],
      [/$/, 'absent: mtc0 $zero, EntryLo\n tlbwr\n eret\n'],
    ]);
    expect(paging(handler)).toEqual(paging(undefined));
    const { events } = eventsOf(touching('A B'), { settings, handler });
    const vectors = events.filter(
      ({ type, address }) => type === 'vector' && address === 0x10011000,
    );
    expect(vectors.map(({ vector }) => vector)).toEqual([0x80000000, 0x80000080, 0x80000000]);
  });

  it('no-mod.s writes back every data page that it evicts', () => {
    const { faults, paging } = run(touching('A B C A B C'), {
      settings,
      handler: bundled('no-mod.s'),
    });
    expect([faults.dirtyBit, paging.evictions, paging.writeBacks]).toEqual([0, 4, 4]);
  });
});

it('leaves the program its own $k0, and its own exception handler', () => {
  const source = `main: li $k0, 7; lw $t0, 0($gp); show ($k0); teq $0, $0; show ($s0); sys (SYS_EXIT)
    .ktext 0x80000180; mfc0 $k1, $14; sw $k1, 8192($gp); li $s0, 9; addiu $k1, $k1, 4; mtc0 $k1, $14; eret`;
  expect(shown(run(build(source), { handler: full, check: true }))).toEqual([7, 9]);
});

it.each(['mfc0 $t0, EPC', 'mtc0 $t0, EntryHi', 'tlbp', 'tlbr', 'tlbwi', 'tlbwr', 'eret', 'rfe'])(
  '%s in user code kills the process',
  (instruction) => {
    const [process] = run(build(`main: ${instruction}`), { handler: full }).processes;
    expect([process.exitCode, process.kill.cause]).toEqual([
      132,
      expect.stringMatching(/kernel mode/),
    ]);
  },
);

it.each([
  ['main: eret', /has no \.text, and line 1/],
  ['.ktext 0x80000180\n eret', /no code at 0x80000000/],
  ['.ktext 0x80000000\n eret\n.data\n.word 1', /put its variables in \.kdata/],
  [`.ktext 0x80000000\n${'nop\n'.repeat(33)}.ktext 0x80000080\n eret`, /only 32 instructions fit/],
  ['', /no code at 0x80000000/],
])('refuses the file %j', (text, message) => {
  expect(() => assembleHandler(text)).toThrow(message);
});

it('costs what the manual says, with warm caches', () => {
  const settings = { pinText: true, tlb: { entries: 3, replacement: 'fifo', wired: 0 } };
  const image = touching('A B:w C:w D:w A B C:w D A A:w');
  const costs = (handler) =>
    eventsOf(image, { settings: { ...settings, mmu: 'mips' }, handler })
      .events.filter(({ type, access }) => access !== 'fetch' && /refill|rewrite/.test(type))
      .map(({ cycles }) => cycles);
  // The last misses: a write, a read of a dirty page and one of a clean page. Then Mod.
  expect(costs(full).slice(-4)).toEqual([46, 45, 49, 48]);
  expect(costs(undefined).slice(-3)).toEqual([17, 17, 17]);
});

it('a mips plug-in can be made of the exported helpers', () => {
  const tracking = {
    name: 'helpers',
    mmu: 'mips',
    create(context) {
      const tlb = context.softwareTlb();
      const refill = (address, access) => {
        const table = tlb.loadTableWord(directoryEntryAddress(tlb.context, address));
        const entry = table && tlb.loadTableWord(tableEntryAddress(table, address, tlb.pageShift));
        if (!(entry & Pte.present) || (access === 'store' && !(entry & Pte.writable)))
          return 'fault';
        const frame = context.frame(frameOf(entry));
        const outcome = frame.used ? 'loaded' : 'first-use';
        tlb.entryLo = markAndGrant(frame, (entry & Pte.writable) !== 0, access);
        tlb.writeRandom();
        return outcome;
      };
      return { ...BUILT_IN_TRACKING.mips.create(context), refill };
    },
  };
  const options = { settings: { frames: 3, mmu: 'mips' }, check: true };
  const image = example('fork.s');
  expect(run(image, { ...options, tracking }).cycles).toEqual(run(image, options).cycles);
});

it("the run's page shows the handler's lines, whose cycles add up to the report's", () => {
  const system = new System(example('tlb-reach.s'), { handler: full, input: '' });
  const profile = new RunProfile(system);
  system.run(20_000);
  system.stop();
  profile.finish();
  const { tlb } = system.report();
  const costs = [...profile.instructions.handler.costs.values()];
  const sumOf = (key) => costs.reduce((sum, cost) => sum + cost[key], 0);
  expect([sumOf('executed'), sumOf('cycles')]).toEqual([
    tlb.handlerInstructions,
    tlb.handlerCycles,
  ]);
  const runs = tlb.handlerRuns.toLocaleString('en-US');
  expect(runPage(system.report(), profile, '')).toMatch(
    new RegExp(`The TLB handler[^]*<tr><td class="figure">${runs}</td>.*miss: +lui`),
  );
});

it('reads a handler however it was saved', () => {
  const text = `\ufeff${sourceOf('full.s').replaceAll('\n', '\r\n')}`;
  const code = (handler) => [handler.hasGeneralVector, handler.images[4096].kernelSegments];
  for (const encoding of ['utf8', 'utf16le']) {
    const source = { name: 'full.s', text: Buffer.from(text, encoding) };
    expect(code(assembleHandler(source, { pageSize: 4096 }))).toEqual(code(full));
  }
});
