import { describe, expect, it } from 'vitest';
import { assemble } from '../../src/assembler/assemble.js';
import { Debugger } from '../../src/debugger/debugger.js';
import { faultPath } from '../../src/debugger/inspect/fault-path.js';
import { nextReference, peekWord } from '../../src/debugger/inspect/memory.js';
import * as tables from '../../src/debugger/inspect/tables.js';
import { translate } from '../../src/debugger/inspect/translation.js';
import { Random } from '../../src/support/random.js';
import { run } from '../../src/system/system.js';
import { counts, finish, open, THREE_PAGES } from './helpers.js';

/** Reads a number, forks, and in each process adds to six pages, some of them in delay slots. */
const busy = (fork) => `
        .data
table:  .space 24576
        .text
main:   li   $v0, 5
        syscall
        move $s1, $v0
        li   $v0, ${fork ? 100 : 103}
        syscall
round:  la   $s0, table
        li   $t1, 6
page:   lw   $t0, 0($s0)
        addu $t0, $t0, $s1
        addiu $s0, $s0, 4096
        addiu $t1, $t1, -1
        sw   $t0, -4096($s0)
        bnez $t1, page
        lw   $t2, 8($s0)
        addiu $s1, $s1, -1
        bnez $s1, round
        nop
        move $a0, $t0
        li   $v0, 1
        syscall
        li   $v0, 10
        syscall`;

const small = { frames: 5, 'tlb.entries': 2, 'scheduler.quantum': '1us', preset: 'ssd' };
const MACHINES = [
  ['hardware', { ...small }],
  ['hardware, with room', { ...small, frames: 64 }],
  ['emulated', { ...small, mmu: 'emulated' }],
  ['mips', { ...small, mmu: 'mips', 'tlb.entries': 4 }],
  ['hardware, delay slots', { ...small, 'tlb.entries': 4 }, true],
  ['mips, delay slots', { ...small, mmu: 'mips', 'tlb.entries': 4 }, true],
  [
    'a daemon and disk errors',
    { ...small, frames: 8, 'daemon.enabled': true, 'disk.writeErrorRate': 0.3 },
  ],
  ['min', { ...small, policy: 'min' }],
  ['an instruction limit', { ...small, 'limits.instructions': 77 }],
];

function lookAtEverything({ run }) {
  const { kernel, subject } = run;
  const all = { first: 0, count: 100 };
  const addresses = [nextReference(kernel, subject).address, 0x10012000, 0x10030000, 0x7fff0000, 4];
  return JSON.stringify([
    run.position,
    run.system.cycles,
    faultPath(run),
    addresses.map((at) => [translate(kernel, subject, at), peekWord(kernel, subject, at)]),
    tables.registerValues(kernel, subject),
    tables.pageTable(kernel, subject, all),
    ...['tlb', 'frame', 'swap', 'disk', 'process'].map((name) =>
      tables[`${name}Table`](kernel, all),
    ),
    counts(run.system.report()),
  ]);
}

describe.each(MACHINES)('on %s', (_name, settings, delaySlots = false) => {
  const source = busy(settings.policy !== 'min');
  const expected = counts(
    run(assemble({ name: 'test.s', text: source }, { delaySlots }), { settings, input: '3\n' }),
  );
  const start = () => open(source, { settings, input: '3\n' }, { delaySlots });

  /** Every moment of the run, found by stepping forwards alone. */
  function stepThrough(debug) {
    const moments = [];
    for (;;) {
      const { position, arriving, journal, latestEvents } = debug.run;
      const began = journal.faultBegan && latestEvents.length > 0;
      moments.push({ position, arriving: !!arriving, began, state: lookAtEverything(debug) });
      if (debug.run.ended) return moments;
      finish(debug, debug.forward('moment'));
    }
  }

  it('ends with the report of a plain run, though it looks at everything at every step', () => {
    const debug = start();
    const positions = stepThrough(debug).map(({ position }) => position);
    expect(positions.filter((position, i) => position <= positions[i - 1])).toEqual([]);
    expect(counts(debug.run.system.report())).toEqual(expected);
  });

  it.each(['instruction', 'line', 'fault', 'breakpoint'])('ends so going by %s', (distance) => {
    const debug = start();
    while (!debug.run.ended) finish(debug, debug.forward(distance));
    expect(counts(debug.run.system.report())).toEqual(expected);
  });

  it('seeks and goes back to the states that stepping passed through', () => {
    const debug = start();
    const moments = stepThrough(debug);
    const random = new Random(1);
    for (let round = 0; round < 4; round++) {
      const index = round === 0 ? moments.length - 1 : 1 + random.below(moments.length - 1);
      const earlier = moments.slice(0, index);
      const targets = {
        moment: earlier.at(-1),
        instruction: earlier.findLast(({ arriving }) => arriving),
        fault: earlier.findLast(({ began }) => began) ?? moments[0],
      };
      for (const [distance, target] of Object.entries(targets)) {
        finish(debug, debug.seek(moments[index].position));
        expect(debug.run.position).toBe(moments[index].position);
        finish(debug, debug.back(distance));
        expect(lookAtEverything(debug)).toBe(target.state);
      }
    }
  });

  it('stops at each TLB miss that the report counts', () => {
    const debug = start();
    debug.addBreakpoint({ kind: 'event', name: 'tlb-miss' });
    let misses = 0;
    while (finish(debug, debug.forward('breakpoint')).reason === 'breakpoint') {
      // One instruction can miss on its fetch and again on its data.
      expect(debug.run.system.machine.mmu.misses - misses).toBeOneOf([1, 2]);
      misses = debug.run.system.machine.mmu.misses;
    }
    expect(expected.tlb.misses - misses).toBeLessThanOrEqual(expected.limit ? 2 : 0);
  });
});

describe('breakpoints', () => {
  it('stop once at an instruction, however often it traps', () => {
    const debug = open(THREE_PAGES, { settings: { frames: 3, mmu: 'mips' } });
    const { address } = debug.image.symbols.find(({ name }) => name === 'again');
    const id = debug.addBreakpoint({ kind: 'code', image: debug.image, addresses: [address] });
    expect(finish(debug, debug.forward('breakpoint'))).toMatchObject({ reason: 'breakpoint', id });
    expect(finish(debug, debug.forward('breakpoint')).reason).toBe('end');
    expect(finish(debug, debug.back('breakpoint'))).toMatchObject({ reason: 'breakpoint', id });
    expect(debug.run.system.machine.cpu.pc).toBe(address);
    expect(finish(debug, debug.back('breakpoint')).reason).toBe('start');
  });

  it.each([
    ['eviction', (report) => report.paging.evictions],
    ['major', (report) => report.faults.major],
    ['zero-fill', (report) => report.faults.zeroFill],
    ['copy-on-write', (report) => report.faults.copyOnWrite],
    ['use-bit', (report) => report.faults.useBit],
    ['dirty-bit', (report) => report.faults.dirtyBit],
    ['write-back', (report) => report.disk.writes],
    ['disk-interrupt', (report) => report.disk.reads + report.disk.writes],
    ['switch', (report) => report.scheduler.contextSwitches],
  ])('stop at every %s', (name, count) => {
    const debug = open(busy(true), {
      settings: { ...small, frames: 9, mmu: 'emulated' },
      input: '4\n',
    });
    debug.addBreakpoint({ kind: 'event', name });
    let stops = 0;
    while (finish(debug, debug.forward('breakpoint')).reason === 'breakpoint') stops++;
    expect(stops).toBe(count(debug.run.system.report()));
  });

  it('watch a word through swap, and see only stores change it', () => {
    const debug = open(busy(false), { settings: { frames: 3 }, input: '3\n' });
    debug.addBreakpoint({ kind: 'watch', pid: 1, address: 0x10011000 });
    const next = (motion) => finish(debug, motion).change?.to;
    // The rounds add 3, 2 and 1.
    expect([1, 2, 3, 4].map(() => next(debug.forward('breakpoint')))).toEqual([3, 5, 6, undefined]);
    expect(next(debug.back('breakpoint', 2))).toBe(5);
  });
});

describe('replay', () => {
  it('asks for input once and prints once', () => {
    let printed = '';
    const debug = open(busy(false), { onOutput: (bytes) => (printed += Buffer.from(bytes)) });
    const lines = ['3\n', '9\n'];
    for (const motion of [
      () => debug.forward('breakpoint'),
      () => debug.back('fault', 3),
      () => debug.restart(),
      () => debug.forward('breakpoint'),
    ])
      finish(debug, motion(), lines);
    expect([printed, lines]).toEqual(['6', ['9\n']]);
    expect(debug.run.system.report().processes[0].output).toBe('6');
  });

  it('finds files as they first were, and writes them once', () => {
    const source = `
        .data
name:   .asciiz "count"
byte:   .space 1
        .text
        .macro transfer (%flags, %call)
        la $a0, name
        li $a1, %flags
        li $v0, 13
        syscall
        move $a0, $v0
        la $a1, byte
        li $a2, 1
        li $v0, %call
        syscall
        li $v0, 16
        syscall
        .end_macro
main:   transfer (0, 14)
        lb $s0, byte
        addi $s0, $s0, 1
        sb $s0, byte
        transfer (1, 15)`;
    const versions = [[41]];
    const files = {
      resolve: (name) => name,
      read: () => Uint8Array.from(versions.at(-1)),
      write: (_name, bytes) => versions.push([...bytes]),
    };
    const debug = open(source, { files });
    finish(debug, debug.forward('breakpoint'));
    finish(debug, debug.restart());
    finish(debug, debug.forward('breakpoint'));
    expect(debug.run.system.machine.cpu.registers[16]).toBe(42);
    expect(versions).toEqual([[41], [42]]);
  });

  it('stays where it was if a long way back is abandoned', () => {
    const debug = open('main: addiu $t0, $t0, 1\n j main');
    finish(debug, debug.seek(12_000_000));
    const { position } = debug.run;
    expect(debug.back('moment').next().value).toBe('busy');
    expect(debug.run.position).toBe(position);
  });

  it('yields while min looks for the future of an endless loop', () => {
    const debug = new Debugger(assemble('main: j main'), { settings: { policy: 'min' } });
    expect(debug.restart().next().value).toBe('busy');
  });

  it('counts each fault once on the timeline', () => {
    const debug = open(busy(true), { settings: small, input: '3\n' });
    finish(debug, debug.survey(Infinity));
    finish(debug, debug.forward('breakpoint'));
    const sum = (buckets) => buckets.reduce((a, b) => a + b);
    expect(sum(debug.timeline.major)).toBe(debug.run.system.report().faults.major);
    expect(debug.timeline.end).toBe(debug.run.position);
  });
});
