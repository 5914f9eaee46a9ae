/**
 * The fast engine. It interprets code until it is hot, then turns it into WebAssembly a region at a
 * time. This whole folder is tuned, and none of it is needed to understand the machine: it must do
 * exactly what the interpreter does, and hands every unusual case back to it.
 */
import type { CodeSegment, Engine, Stop } from '../cpu.js';
import { Interpreter } from '../interpreter.js';
import type { Machine } from '../machine.js';
import { slowPaths } from './accesses.js';
import { findBlocks } from './blocks.js';
import { type Exit, Generator } from './generate.js';
import { Runtime } from './runtime.js';
import { instantiate } from './wasm.js';

export interface TranslatorLimits {
  /** An instruction is hot once it has been interpreted this often. */
  readonly hot: number;
  /** Instructions in a region. The host is slow to optimise a very long function. */
  readonly region: number;
  /** Instructions in all regions. Past this, new code must be far hotter, and displaces them all. */
  readonly total: number;
}

const LIMITS: TranslatorLimits = { hot: 1000, region: 250, total: 20_000 };
/** How many times hotter that is. It doubles each time, so no program is translated for ever. */
const FIRST_PATIENCE = 100;
const MOST_HEAT = 2 ** 30;

interface Region {
  readonly run: (block: number) => number;
  /** The number in `Entries` of its first block. */
  readonly firstEntry: number;
  readonly exits: readonly Exit[];
  /** The most instructions that it can run without a backward jump. */
  readonly longest: number;
}

/**
 * What is known of each word of a program: the number of the block that starts there, from 1, or
 * `INSIDE` a block, or else minus the times that it has been interpreted.
 */
type Entries = Int32Array;

const INSIDE = -(2 ** 31);

/** It needs a machine for which `canCompile(machine.arena)` holds. */
export class Translator implements Engine {
  private readonly interpreter: Interpreter;
  private readonly runtime: Runtime;
  private readonly programs = new Map<CodeSegment, Entries>();
  /** The program that ran last. */
  private code: CodeSegment | undefined = undefined;
  private entries: Entries = new Int32Array(0);
  /** By the number of a block, less 1. */
  private regions: Region[] = [];
  private translated = 0;
  /** The heat at which an instruction is translated now. */
  private hot: number;
  private patience = FIRST_PATIENCE;

  constructor(
    private readonly machine: Machine,
    private readonly limits = LIMITS,
  ) {
    this.interpreter = new Interpreter(machine);
    this.runtime = new Runtime(machine);
    this.hot = limits.hot;
  }

  run(limit: number): Stop {
    const { cpu, mmu } = this.machine;
    if (mmu.seesHits || cpu.code.words === undefined) return this.interpreter.run(limit);
    if (cpu.code !== this.code) this.select(cpu.code);
    while (cpu.instructions < limit) {
      const entry = this.entryAt(cpu.pc);
      const stop = entry > 0 ? this.enter(entry, limit) : this.interpreter.step();
      if (stop !== undefined) return stop;
    }
    return 'limit';
  }

  private select(code: CodeSegment): void {
    this.code = code;
    this.entries = this.programs.get(code) ?? new Int32Array((code.end - code.start) / 4);
    this.programs.set(code, this.entries);
  }

  /** The number of the block that can be entered at `pc`, if positive. */
  private entryAt(pc: number): number {
    const { cpu } = this.machine;
    const { start, end } = cpu.code;
    if (cpu.inDelaySlot || pc < start || pc >= end || (pc & 3) !== 0) return 0;
    const word = (pc - start) >> 2;
    const entry = this.entries[word];
    if (entry <= 0 && entry !== INSIDE && --this.entries[word] <= -this.hot) this.translate(pc);
    return entry;
  }

  private enter(entry: number, limit: number): Stop | undefined {
    const { cpu, clock, events, caches } = this.machine;
    const { runtime, interpreter } = this;
    const region = this.regions[entry - 1];
    const spare = limit - cpu.instructions - region.longest;
    if (spare <= 0) return interpreter.step();
    runtime.begin(spare);
    const { pc, from, link } = region.exits[region.run(entry - region.firstEntry)];
    runtime.end();
    cpu.pc = pc ?? cpu.branchTarget;
    if (from !== undefined) return cpu.pc <= from && clock.now >= events.next ? 'event' : undefined;
    if (link !== undefined) {
      cpu.inDelaySlot = true;
      cpu.linkRegister = link;
    }
    if (!runtime.raised) return interpreter.step();
    clock.access += caches.instructions.usualLatency;
    return interpreter.abandon();
  }

  private translate(pc: number): void {
    const { machine, runtime, limits, entries, regions } = this;
    const { code } = machine.cpu;
    if (this.translated >= limits.total) return this.forget(code);
    // Every miss in a software-loaded TLB is an exception, so coming back must be quick.
    const blocks = findBlocks(code, pc, limits.region, machine.config.mmu === 'mips');
    const generator = new Generator(machine, runtime, blocks);
    const size = blocks.reduce((sum, { operations }) => sum + operations.length, 0);
    const region: Region = {
      run: instantiate(
        machine.arena,
        [runtime.reach, runtime.calculate],
        [...slowPaths(machine, runtime), generator.region()],
      ),
      firstEntry: regions.length + 1,
      exits: generator.exits,
      // Each block may add a delay slot, and the interpreter one instruction.
      longest: size + blocks.length + 1,
    };
    for (const { address, operations } of blocks) {
      const first = (address - code.start) / 4;
      for (let word = first; word < first + operations.length; word++)
        if (entries[word] <= 0) entries[word] = INSIDE;
      entries[first] = regions.push(region);
    }
    this.translated += size;
    if (this.translated >= limits.total) this.hot = Math.min(limits.hot * this.patience, MOST_HEAT);
  }

  private forget(code: CodeSegment): void {
    this.programs.clear();
    this.select(code);
    this.regions = [];
    this.translated = 0;
    this.hot = this.limits.hot;
    this.patience *= 2;
  }
}
