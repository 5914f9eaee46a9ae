/** The engines side by side with no kernel, where code can go on after any exception. */
import { expect, it, vi } from 'vitest';
import { variableBits } from '../../src/isa/decode.js';
import { INSTRUCTIONS } from '../../src/isa/instructions.js';
import { DATA_START, TEXT_START } from '../../src/isa/layout.js';
import { createEngine } from '../../src/machine/engines.js';
import { Interpreter } from '../../src/machine/interpreter.js';
import { Translator } from '../../src/machine/translator/translator.js';
import { Tripwires } from '../../src/machine/tripwires.js';
import { MODES, SCALE } from '../guest.js';
import { load, machineWith, refill, wordsOf } from './bare.js';
import { Dice, eagerLimits, randomCaches, randomCode } from './random-code.js';

function randomHardware(dice) {
  const mmu = dice.pick(...MODES);
  const entries = dice.pick(mmu === 'mips' ? 4 : 1, 4, 9, 16, 64);
  return {
    mmu,
    pageSize: dice.pick(1024, 1024, 4096, 65536),
    multiplyCycles: dice.pick(0, 3, 3, 3, 50_000),
    divideCycles: dice.pick(0, 20),
    caches: { ...randomCaches(dice), memoryLatency: dice.pick(1, 10, 100, 100, 15_000) },
    tlb: {
      entries,
      wired: mmu === 'mips' ? dice.below(2) : 0,
      replacement: dice.pick('fifo', 'fifo', 'random'),
      l2Entries: dice.pick(0, 6, 96, 96),
      l2Ways: 3,
      l2Latency: dice.pick(0, 4, 200, 200, 30_000),
      timedWalks: !dice.oneIn(4),
    },
  };
}

function stateOf({ cpu, clock, exception, mmu, caches }) {
  const { pc, instructions, loads, stores, abandoned, inDelaySlot } = cpu;
  return JSON.stringify({
    cpu: [pc, instructions, loads, stores, abandoned],
    slot: inDelaySlot && [cpu.branchTarget, cpu.linkRegister, cpu.linkSaved],
    registers: [...cpu.registers],
    clock,
    exception,
    mmu: [mmu.misses, mmu.secondLevelHits, mmu.refusals, mmu.tableLoads, mmu.entryHi],
    tlb: [...mmu.tlb.pages, ...mmu.tlb.flags, mmu.tlb.victim],
    caches: ['l1i', 'l1d', 'l2', 'l3'].map((level) => caches[level]?.misses),
  });
}

/** Yields the state at each stop. Between stops it plays a kernel, by the dice alone. */
function* stops(seed, makeCode, makeEngine) {
  const dice = new Dice(seed);
  const delaySlots = dice.oneIn(2);
  const words = makeCode(dice, delaySlots);
  const machine = load(machineWith(randomHardware(dice)), words, delaySlots);
  const { cpu, events, exception, clock, mmu, caches } = machine;
  const engine = makeEngine(machine, eagerLimits(dice));
  let walks = '';
  if (dice.oneIn(4)) {
    const code = new Set([0, 1, 2].map(() => TEXT_START + 4 * dice.below(words.length)));
    cpu.tripwires = new Tripwires(code, [{ mask: 56, bits: 8 * dice.below(8) }]);
  }
  if (dice.oneIn(3)) {
    const see = (address, access, frame) => (walks += `${[address, access, frame]};`);
    mmu.observe(see, { room: () => Infinity, read: (log) => log.forEach(see) });
  } else if (dice.oneIn(4))
    mmu.onWalk = (...walk) => (walks += `${[...walk, cpu.pc, cpu.instructions, clock.now]};`);
  for (let turn = 0; turn < 300; turn++) {
    const delay = dice.below(dice.pick(50, 1000, 5000, 50_000, 1e9, 1e12));
    const event = events.schedule(clock.now + delay, () => {});
    const stop = engine.run(cpu.instructions + 1 + dice.below(dice.pick(3, 1000, 3000, 3000)));
    yield `${stop} ${stateOf(machine)} ${walks}`;
    walks = '';
    events.cancel(event);
    if (stop === 'exception' && !refill(machine) && exception.name !== 'Sys')
      cpu.pc = exception.pc + 4;
    if (cpu.inDelaySlot) continue;
    if (cpu.pc < TEXT_START || cpu.pc >= cpu.code.end || cpu.pc % 4 || dice.oneIn(15)) {
      cpu.pc = TEXT_START + 4 * dice.below(words.length);
      for (let r = 1; r < 32; r++)
        cpu.registers[r] =
          r === 26 || dice.oneIn(3) ? DATA_START + (r !== 26) * 32768 : dice.word();
      cpu.registers[31] = TEXT_START;
    }
    if (dice.oneIn(10)) mmu.drop(dice.pick(cpu.pc, DATA_START) >>> mmu.pageShift, 1);
    if (dice.oneIn(10)) caches.invalidateFrame(dice.below(2));
  }
  const memory = Buffer.from(machine.memory.bytes).toString('base64');
  machine.arena.release();
  yield memory;
}

/** Returns the share of instructions that the translator did not hand to its interpreter. */
function compare(rounds, makeCode) {
  let [translated, all] = [0, 0];
  let translator;
  const counted = (machine, limits) => (translator = new Translator(machine, undefined, limits));
  for (let seed = 0; seed < rounds * SCALE; seed++) {
    let reference;
    const actual = stops(seed, makeCode, counted);
    for (const expected of stops(seed, makeCode, (one) => new Interpreter((reference = one)))) {
      const { value } = actual.next();
      if (value !== expected) expect(value, `seed ${seed}`).toBe(expected);
    }
    all += reference.cpu.instructions;
    translated += translator.translatedInstructions;
  }
  return translated / all;
}

const timeout = 60_000 * SCALE;

it('agree at every stop on random programs', { timeout }, () => {
  const program = (dice, delaySlots) =>
    randomCode(dice, { length: dice.pick(30, 60, 100, 400), delaySlots, wild: !dice.oneIn(3) });
  expect(compare(100, program)).toBeGreaterThan(0.5);
});

it('agree at every stop on random words', { timeout }, () => {
  // Most words of 32 random bits are not instructions, or jump far away.
  const word = (dice) => {
    const bits = dice.int32();
    const row = dice.pick(
      ...INSTRUCTIONS.filter(({ mnemonic }) => !/^[jt]/.test(mnemonic) || dice.oneIn(4)),
    );
    const valid = row.bits | (bits & variableBits(row));
    if (row.operands.includes('branch'))
      return (valid & ~0xffff) | ((dice.below(24) - 12) & 0xffff);
    return dice.oneIn(40) ? dice.pick(bits, valid ^ (1 << dice.below(32))) : valid;
  };
  const words = (dice) => Array.from({ length: 60 }, () => word(dice));
  expect(compare(30, words)).toBeGreaterThan(0.3);
});

it.each([0, 1])('count the second-level TLB towards an event, with onWalk %d', (observed) => {
  // Each turn loads from the next of 16 pages, which only the second level can hold.
  const words = wordsOf(
    'lui 9 4097',
    'addiu 1 1 4096',
    'andi 1 1 65535',
    'addu 2 1 9',
    'lw 3 0 2',
    'bgez 1 -5',
  );
  const [expected, actual] = [Interpreter, Translator].map((Engine) => {
    const machine = load(
      machineWith({ tlb: { entries: 12, l2Entries: 64, l2Latency: 500 } }),
      words,
    );
    const { cpu, clock, events, mmu } = machine;
    const engine = new Engine(machine);
    const seen = [];
    if (observed) mmu.onWalk = () => seen.push(`${cpu.pc} ${cpu.instructions} ${clock.now}`);
    for (let turn = 0; turn < 500; turn++) {
      events.schedule(clock.now + 3000, () => seen.push(stateOf(machine)));
      engine.run(Infinity);
      machine.pollDevices();
    }
    return seen;
  });
  expect(actual).toEqual(expected);
});

const COUNTDOWN = wordsOf('ori 1 0 50000', 'addu 2 2 1', 'addiu 1 1 -1', 'bne 1 0 -3', 'syscall');
const SUM = (50_000 * 50_001) / 2;

/** Runs 50 loops of so many turns, one after another, and counts the modules that are compiled. */
function modulesFor(turns, limits, instructions) {
  const loop = wordsOf(`ori 1 0 ${turns}`, 'addiu 1 1 -1', 'bne 1 0 -2', 'syscall');
  const words = [...Array(50).fill(loop).flat(), ...wordsOf(`j ${TEXT_START / 4}`)];
  const translator = new Translator(load(machineWith(), words), undefined, limits);
  const compiled = vi.spyOn(WebAssembly, 'Module');
  while (translator.run(instructions) !== 'limit')
    expect(translator.size).toBeLessThan(limits.total + limits.region);
  const count = compiled.mock.calls.length;
  compiled.mockRestore();
  return count;
}

it('keeps a bounded amount of translated code, and is ever slower to replace it', () => {
  // Ten loops fit at a time, and each of the 50 is entered 20 times: 1,000 chances to compile.
  const modules = modulesFor(1000, { hot: 2, warm: 1, batch: 0, region: 10, total: 30 }, 2e6);
  expect(modules).toBeGreaterThan(30);
  expect(modules).toBeLessThan(150);
});

it('seldom compiles for loops that end just after they are hot', () => {
  // Each of the 50 gets hot, but the second batch must wait for 20,000 instructions. Two more
  // modules hold what all regions share.
  expect(
    modulesFor(150, { hot: 100, warm: 10, batch: 10_000, region: 10, total: 1000 }, 15_000),
  ).toBe(1 + 2);
});

it('returns from a call through a register to the head of a loop of several blocks', () => {
  const words = wordsOf(
    ...['ori 1 0 2000', 'lui 5 64', 'ori 5 5 44'],
    ...['jalr 31 5', 'addiu 1 1 -1', 'andi 4 1 1', 'beq 4 0 1', 'addu 2 2 1', 'bne 4 0 -5'],
    ...['bgtz 1 -7', 'syscall', 'jr 31'],
  );
  const machine = load(machineWith(), words);
  const limits = { hot: 20, warm: 1, batch: 0, region: 20, total: 100 };
  new Translator(machine, undefined, limits).run(20_000);
  // The odd numbers below 2,000 add up to 1,000 squared.
  expect([machine.exception.name, machine.cpu.registers[2]]).toEqual(['Sys', 1000 ** 2]);
});

it('goes between segments without stopping, once both are translated', () => {
  const caller = ['ori 1 0 50000', `jal ${TEXT_START / 4 + 5}`, 'addiu 1 1 -1', 'bne 1 0 -3'];
  const words = wordsOf(...caller, 'syscall', 'addu 2 2 1', 'jr 31');
  const [whole, split] = [0, 1].map(() => load(machineWith(), words));
  new Interpreter(whole).run(Infinity);

  const { cpu, exception } = split;
  const part = (from, to) => ({
    start: TEXT_START + 4 * from,
    end: TEXT_START + 4 * to,
    delaySlots: false,
    words: Int32Array.from(words.slice(from, to)),
  });
  cpu.segments = [part(0, 5), part(5, 7)];
  const translator = new Translator(split, undefined, {
    hot: 5,
    warm: 1,
    batch: 0,
    region: 20,
    total: 100,
  });
  let stops = 0;
  for (; exception.name !== 'Sys'; stops++) {
    cpu.code = cpu.segments.find(({ end }) => cpu.pc < end);
    translator.run(Infinity);
  }
  expect([cpu.registers[2], cpu.instructions, split.clock]).toEqual([
    SUM,
    whole.cpu.instructions,
    whole.clock,
  ]);
  expect(stops).toBeLessThan(30);
});

it('leaves code that can change to the interpreter', () => {
  const machine = load(machineWith(), COUNTDOWN);
  machine.cpu.code = { ...machine.cpu.code, words: undefined };
  const translator = new Translator(machine);
  translator.run(1 + 3 * 40_000);
  machine.memory.words[1] = 0;
  translator.run(Infinity);
  expect(machine.cpu.registers[2]).toBe(SUM - (10_000 * 10_001) / 2);
});

it.each([
  ['WebAssembly is allowed', undefined, 'translator'],
  ['compiling is forbidden', 'Module', 'interpreter'],
  ['there is no room for its memory', 'Memory', 'interpreter'],
])('runs where %s', (_, refused, expected) => {
  const refusal =
    refused &&
    vi.spyOn(WebAssembly, refused).mockImplementation(function () {
      throw new Error('refused');
    });
  const machine = load(machineWith(), COUNTDOWN);
  const { engine, use } = createEngine(machine, 'translator');
  engine.run(Infinity);
  refusal?.mockRestore();
  expect([use().engine, machine.cpu.registers[2]]).toEqual([expected, SUM]);
});

it('leaves to the interpreter a machine whose latencies translated code could not count', () => {
  const machine = load(machineWith({ caches: { memoryLatency: 1e8 } }), COUNTDOWN);
  const { engine, use } = createEngine(machine, 'translator');
  engine.run(Infinity);
  expect(use()).toEqual({ engine: 'interpreter', translatedInstructions: 0 });
  // One line of code and two words of the page table come from memory.
  expect(machine.clock.now).toBe(3e8 + machine.cpu.instructions - 1 + 4);
});
