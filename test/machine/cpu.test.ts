import { describe, expect, it } from 'vitest';
import { instructionOf } from '../../src/isa/decode.js';
import { PRIVILEGED } from '../../src/isa/instructions.js';
import { DATA_START, TEXT_START } from '../../src/isa/layout.js';
import { F0, FLOAT_CONTROL, HI, LAST_JUMP, LO, THREAD_POINTER } from '../../src/machine/cpu.js';
import { Interpreter } from '../../src/machine/interpreter.js';
import { operationOf } from '../../src/machine/translator/operations.js';
import { Translator } from '../../src/machine/translator/translator.js';
import { encodingSpace } from '../isa/instructions.js';
import { load, machineWith, physicalOf, wordsOf } from './bare.js';

const [MIN, MAX] = [-(2 ** 31), 2 ** 31 - 1];
const WORD = physicalOf(DATA_START) / 4;
const at = (index) => TEXT_START + 4 * index;

describe.each([
  ['the interpreter', (machine) => new Interpreter(machine)],
  [
    'the translator',
    (machine) =>
      new Translator(machine, undefined, { hot: 1, warm: 1, batch: 0, region: 400, total: 400 }),
  ],
])('%s', (_, makeEngine) => {
  /**
   * Runs to the first stop, at the latest a closing `syscall`. `$9` points to the word 0x80c1e2f3.
   * The code starts at word 1. Word 0 is a `nop`, which runs twice: the first time makes it hot.
   */
  function run(lines, registers = {}, { delaySlots = false, eventAt = Infinity } = {}) {
    const words = [0, ...lines.flatMap((l) => (typeof l === 'number' ? l : wordsOf(l)))];
    const machine = load(machineWith(), [...words, ...wordsOf('syscall')], delaySlots);
    const { cpu, memory, events } = machine;
    const engine = makeEngine(machine);
    engine.run(1);
    cpu.pc = TEXT_START;
    Object.assign(cpu.registers, { 9: DATA_START, ...registers });
    memory.words[WORD] = 0x80c1e2f3;
    events.schedule(eventAt, () => {});
    return { ...machine, stop: engine.run(10_000), r: cpu.registers };
  }

  it.each([
    ['addu 3 1 2', MAX, 1, MIN],
    ['subu 3 1 2', MIN, 1, MAX],
    ['sub 3 1 2', -1, MIN, MAX],
    ['nor 3 1 2', 0b1100, 0b1010, ~0b1110],
    ['slt 3 1 2', -1, 0, 1],
    ['sltu 3 1 2', -1, 0, 0],
    ['sltiu 3 1 -1', -2, 0, 1],
    ['andi 3 1 -1', -1, 0, 0xffff],
    ['sra 3 1 4', MIN, 0, -0x08000000],
    ['srlv 3 1 2', MIN, 36, 0x08000000],
    ['clz 3 1', 0, 0, 32],
    ['clo 3 1', -16, 0, 28],
    ['movz 3 1 2', 5, 0, 5],
    ['movn 3 1 2', 5, 0, 0x11223344],
    ['lb 3 0 9', 0, 0, -13],
    ['lbu 3 3 9', 0, 0, 0x80],
    ['lh 3 2 9', 0, 0, 0x80c1 - 0x10000],
    ['lwl 3 1 9', 0, 0, 0xe2f33344 | 0],
    ['lwr 3 1 9', 0, 0, 0x1180c1e2],
  ])('%s with %d and %d gives %d', (line, first, second, expected) => {
    expect(run([line], { 1: first, 2: second, 3: 0x11223344 }).r[3]).toBe(expected);
  });

  it.each([
    ['sb 3 1 9', 0x80c144f3],
    ['sh 3 2 9', 0x3344e2f3],
    ['swl 3 1 9', 0x80c11122],
    ['swr 3 1 9', 0x223344f3],
  ])('%s leaves %d', (line, expected) => {
    expect(run([line], { 3: 0x11223344 }).memory.words[WORD] >>> 0).toBe(expected);
  });

  it('multiplies and divides as big integers do', () => {
    const both = (high, low) => (BigInt(high) << 32n) + BigInt(low >>> 0);
    const before = both(5, -2);
    const meanings = {
      mult: (a, b) => a * b,
      madd: (a, b) => before + a * b,
      msub: (a, b) => before - a * b,
      div: (a, b) => (b === 0n ? before : ((a % b) << 32n) + BigInt.asUintN(32, a / b)),
    };
    for (const [name, meaning] of Object.entries(meanings)) {
      for (const [a, b] of [
        [MIN, -1],
        [-7, 2],
        [MAX, MAX],
        [-1, -1],
        [123456789, 0],
      ]) {
        for (const [suffix, value] of [
          ['', BigInt],
          ['u', (n) => BigInt(n >>> 0)],
        ]) {
          const { r } = run([`${name}${suffix} 1 2`], { 1: a, 2: b, [HI]: 5, [LO]: -2 });
          const expected = BigInt.asIntN(64, meaning(value(a), value(b)));
          expect(both(r[HI], r[LO]), `${name}${suffix} ${a} ${b}`).toBe(expected);
        }
      }
    }
  });

  it.each([
    ['add 3 1 1', 'Ov'],
    ['addi 3 1 1', 'Ov'],
    ['lw 3 2 9', 'AdEL'],
    ['sh 3 1 9', 'AdES'],
    ['lw 3 0 0', 'TLBL'],
    ['teq 1 1', 'Tr'],
    ['break', 'Bp'],
    ['mfc0 3 14', 'CpU'],
    ['tlbwr', 'CpU'],
    ['eret', 'CpU'],
    [0xc8000000, 'CpU'],
    ['rdhwr 3 4', 'RI'],
    ['cfc1 3 1', 'RI'],
    [0x00421842, 'RI'],
    [0x60000000, 'RI'],
  ])('%s raises %s and changes nothing', (line, name) => {
    const { exception, cpu, r } = run(['ori 2 0 1', line, 'ori 2 0 2'], { 1: MAX, 3: 7 });
    expect([exception.name, exception.epc, cpu.pc, r[2], r[3]]).toEqual([name, at(2), at(2), 1, 7]);
    expect(cpu).toMatchObject({ instructions: 3, abandoned: 1, loads: 0, stores: 0 });
  });

  it('never changes $0', () => {
    expect(run(['ori 0 0 1', 'lw 0 0 9', 'addu 3 0 0'], { 3: 7 }).r[3]).toBe(0);
  });

  it('fails sc only if the word has changed since ll', () => {
    const stores = (between) => run(['ll 1 0 9', between, 'sc 3 0 9'], { 3: 7 }).r[3];
    expect(['sw 1 0 9', 'sw 0 0 9'].map(stores)).toEqual([1, 0]);
  });

  it.each([
    [false, at(2), 0],
    [true, at(3), 1],
  ])('with delay slots %s, links %d and runs the next word %d times', (delaySlots, link, times) => {
    const { r } = run([`jal ${at(4) / 4}`, 'addiu 1 1 1', 'break'], {}, { delaySlots });
    expect([r[31], r[1]]).toEqual([link, times]);
  });

  it.each([
    ['lw 3 0 0', 'TLBL'],
    ['jr 31', 'RI'],
  ])('undoes a branch and its link for %s in the slot', (slot, name) => {
    const { exception, cpu, r } = run(['bgezal 0 1', slot], { 31: 7 }, { delaySlots: true });
    expect([exception.name, exception.pc, exception.inDelaySlot]).toEqual([name, at(2), true]);
    expect([cpu.pc, cpu.inDelaySlot, r[31]]).toEqual([at(1), false, 7]);
  });

  it.each([0, at(1) + 2, -4])('remembers the jump that led to the bad address %d', (target) => {
    const { exception, r } = run(['jr 1'], { 1: target });
    expect([exception.name, exception.pc, r[LAST_JUMP]]).toEqual(['AdEL', target >>> 0, at(1)]);
  });

  it('notices an event at the first backward branch after it', () => {
    // The first fetch takes 4 + 100 + 100 to translate and 100 to read. Word 0 runs again, in 1.
    // Then each turn takes 3, so the 232nd ends at 305 + 696.
    const loop = ['addiu 1 1 1', 'beq 0 0 0', 'beq 0 0 -3'];
    const { stop, clock, r } = run(loop, {}, { eventAt: 1000 });
    expect([stop, clock.now, r[1]]).toEqual(['event', 1001, 232]);
  });

  it.each(['beq 0 0 -1', 'jr 1'])('counts %s to itself as backward', (line) => {
    expect(run([line], { 1: at(1) }, { eventAt: 1000 }).clock.now).toBe(1000);
  });

  it('stops exactly at its limit, even in a delay slot', () => {
    const { stop, cpu, r } = run(['addiu 1 1 1', 'beq 0 0 -2', 0], {}, { delaySlots: true });
    // 10,000 is 2 before the loop, 3,332 turns of 3, and 2 more.
    expect([stop, cpu.instructions, cpu.inDelaySlot, r[1]]).toEqual(['limit', 10_000, true, 3333]);
  });

  it.each([
    ['rotr 3 1 8', 0x78123456],
    ['ext 3 1 4 8', 0x67],
    ['wsbh 3 1', 0x34127856],
    ['rdhwr 3 29', 77],
  ])('%s gives %d', (line, expected) => {
    expect(run([line], { 1: 0x12345678, [THREAD_POINTER]: 77 }).r[3]).toBe(expected);
  });

  it.each([
    ['beql 0 0 1', 1],
    ['bnel 0 0 1', 0],
  ])('after %s, runs the slot %d times', (line, count) => {
    expect(run([line, 'addiu 3 3 1'], {}, { delaySlots: true }).r[3]).toBe(count);
  });

  it('traps on an enabled floating-point exception, and keeps the destination', () => {
    // 1.0 / 0.0, with bit 10 of FCSR enabling division by zero. Bit 15 is its cause.
    const { exception, r } = run(['div.s 2 0 1'], {
      [F0]: 0x3f800000,
      [F0 + 2]: 7,
      [FLOAT_CONTROL]: 0x400,
    });
    expect([exception.name, r[F0 + 2], r[FLOAT_CONTROL]]).toEqual(['FPE', 7, 0x8400]);
  });

  it.each([
    [false, 2],
    [true, 3],
  ])('with delay slots %s, converts 2.75 to %d', (delaySlots, expected) => {
    expect(run(['cvt.w.s 0 0'], { [F0]: 0x40300000 }, { delaySlots }).r[F0]).toBe(expected);
  });

  it('charges each floating-point unit its latency', () => {
    const lines = ['add.d 0 0 0', 'mul.s 0 0 0', 'sqrt.d 0 0', 'madd.d 0 0 0 0', 'neg.d 0 0'];
    expect(run(lines).clock.arithmetic).toBe(2 + 5 + 11 + (5 + 2) + 0);
  });
});

it('runs and translates no word that is not an instruction', () => {
  // Some registers of these do not exist, and what ctc1 writes may trap.
  const words = encodingSpace().filter(
    (word) => !/^(c.c1|rdhwr)$/.test(instructionOf(word)?.mnemonic),
  );
  const machine = load(machineWith(), [0]);
  const { cpu, exception, memory } = machine;
  const interpreter = new Interpreter(machine);
  const wrong = words.filter((word) => {
    const row = instructionOf(word);
    if (!row && operationOf(word, TEXT_START, cpu.code)) return true;
    memory.words[0] = word;
    cpu.pc = TEXT_START;
    const isRefused = interpreter.step() === 'exception' && /RI|CpU/.test(exception.name);
    return isRefused !== (!row || PRIVILEGED.includes(row));
  });
  expect(wrong.map((word) => word.toString(16))).toEqual([]);
});
