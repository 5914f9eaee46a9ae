/**
 * The fast engine. It interprets code until it is hot, then turns it into WebAssembly a region at a
 * time. This whole folder is tuned, and none of it is needed to understand the machine: it must do
 * exactly what the interpreter does, and hands every unusual case back to it.
 */
import { Reg } from '../../isa/registers.js';
import { invariant } from '../../support/errors.js';
import { type CodeSegment, type Engine, LAST_JUMP, type Stop } from '../cpu.js';
import { Interpreter } from '../interpreter.js';
import type { Machine } from '../machine.js';
import { findBlocks } from './blocks.js';
import { BLOCK_BITS, type Entries, EntryPool, NEVER } from './entries.js';
import { Generator } from './generate.js';
import { instantiate } from './module.js';
import { type RefillLicence, Runtime } from './runtime.js';
import { ENTRY_SITE, type Site, SiteFlag } from './sites.js';
import { type SlowPaths, slowPaths } from './slow-paths.js';
import { MOST_SEGMENTS, Word } from './variables.js';
import type { WasmFunction } from './wasm.js';

export interface TranslatorLimits {
  /** When one address has been interpreted `hot` times, all are translated that have been `warm`. */
  readonly hot: number;
  readonly warm: number;
  /** Instructions to interpret between batches: those that take as long as making a small module. */
  readonly batch: number;
  /** Instructions in a region. The host is slow to optimise a very long function. */
  readonly region: number;
  /** Instructions in all regions. Past this, new code must be far hotter, and displaces them all. */
  readonly total: number;
}

const LIMITS: TranslatorLimits = {
  hot: 1000,
  warm: 100,
  batch: 100_000,
  region: 300,
  total: 150_000,
};
/** How many times hotter that is. It doubles each time, so no program is translated for ever. */
const FIRST_PATIENCE = 100;
/** After so many wasted batches, warm code is taken to be finished with, and only the hot is translated. */
const MOST_WASTED = 2;
const MOST_HEAT = 2 ** 30;
/** The function code of `jr`. */
const JR = 8;

/** It needs a machine that `hasModestCosts`, and for whose arena `canCompile` holds. */
export class Translator implements Engine {
  /** Instructions that translated code has retired, and those for which none could be used. */
  translatedInstructions = 0;
  barredInstructions = 0;
  private readonly interpreter: Interpreter;
  private readonly runtime: Runtime;
  private readonly pool: EntryPool;
  /** Those of the program that ran last. */
  private entries: Entries | undefined = undefined;
  /** `Cpu.segments` as it then was, and those in `Word.segments`. */
  private segments: readonly CodeSegment[] = [];
  private listed: readonly Entries[] = [];
  private shared: SlowPaths | undefined = undefined;
  private size = 0;
  /** The heat at which an instruction is translated now. */
  private hot: number;
  private patience = FIRST_PATIENCE;
  /** At the last batch: the instructions retired, and the translated ones among them. */
  private lastBatch = { all: -Infinity, translated: 0 };
  /** The batches in a row whose code has not repaid them, as in a program of many short loops. */
  private wasted = 0;

  constructor(
    private readonly machine: Machine,
    refills?: RefillLicence,
    private readonly limits = LIMITS,
  ) {
    this.interpreter = new Interpreter(machine);
    this.runtime = new Runtime(machine, refills);
    this.pool = new EntryPool(machine.arena);
    this.hot = limits.hot;
  }

  run(limit: number): Stop {
    const { interpreter, limits } = this;
    const { cpu, mmu } = this.machine;
    if (mmu.tlb.isLru || (mmu.seesHits && !mmu.logReader) || cpu.code.words === undefined) {
      const before = cpu.instructions;
      const stop = interpreter.run(limit);
      this.barredInstructions += cpu.instructions - before;
      return stop;
    }
    if (this.runtime.adapt()) this.forget();
    while (cpu.instructions < limit) {
      // A region runs whole once it is entered, with a last delay slot, and then the interpreter one.
      const margin = limits.region + 2;
      const left = limit - cpu.instructions;
      if (left <= margin) return interpreter.run(limit);
      const room = this.isAtEntry() ? Math.min(left, mmu.logReader?.room() ?? left) : 0;
      const stop = room > margin ? this.enter(room - margin) : interpreter.runBlock(limit);
      if (stop !== undefined) return stop;
    }
    return 'limit';
  }

  /** Whether the interpreter has spent a module's cost since the last, doubled for each one wasted. */
  private isBatchDue(): boolean {
    const { instructions } = this.machine.cpu;
    const cost = this.limits.batch;
    const gained = this.translatedInstructions - this.lastBatch.translated;
    if (gained >= cost) this.wasted = 0;
    if (instructions - this.lastBatch.all - gained < cost * 2 ** this.wasted) return false;
    this.wasted++;
    this.lastBatch = { all: instructions, translated: this.translatedInstructions };
    return true;
  }

  /** Takes up the CPU's segment, and tells translated code which others it may go on in. */
  private select(): Entries {
    const { code, segments, tripwires } = this.machine.cpu;
    const { words, log } = this.runtime;
    let entries = this.pool.entriesOf(code, tripwires?.code);
    if (!entries) this.forget();
    entries ??= this.pool.entriesOf(code, tripwires?.code);
    invariant(entries, 'an empty pool has room for a program');
    const isListed = !log && segments === this.segments && this.listed.includes(entries);
    if (isListed) return (this.entries = entries);
    // A log is about one segment.
    const others = log ? [] : segments.filter((other) => other !== code && other.words);
    const known = others.flatMap((other) => this.pool.entriesOf(other, tripwires?.code) ?? []);
    this.segments = segments;
    this.listed = [entries, ...known].slice(0, MOST_SEGMENTS);
    const fields = this.listed.flatMap((one) => [
      one.words.length,
      one.code.start,
      one.words.byteOffset,
    ]);
    words.set([...fields, 0], Word.segments);
    return (this.entries = entries);
  }

  /** Whether a translated block starts at `Cpu.pc`. If not, the place is warmer for the asking. */
  private isAtEntry(): boolean {
    const { pc, code, segments, inDelaySlot } = this.machine.cpu;
    const entries =
      this.entries?.code === code && this.segments === segments ? this.entries : this.select();
    const index = entries.indexOf(pc);
    if (inDelaySlot || index < 0) return false;
    this.noteJump(entries, pc);
    const entry = entries.words[index];
    if (entry > 0 || entry === NEVER) return entry > 0;
    const heat = -(entries.words[index] = entry - 1);
    if (heat === this.limits.warm) entries.warm.push(pc);
    if (heat >= this.hot && this.isBatchDue()) this.translate(entries, pc);
    return this.entries === entries && entries.words[index] > 0;
  }

  /** The last jump through a register has very likely led here if its register still says so. */
  private noteJump(entries: Entries, pc: number): void {
    const { registers, code } = this.machine.cpu;
    const from = registers[LAST_JUMP];
    const index = entries.indexOf(from);
    const word = index < 0 ? 0 : (code.words?.[index] ?? 0);
    const register = (word >>> 21) & 31;
    const isPlain = (word & 63) === JR && register !== Reg.ra;
    if (isPlain && registers[register] === pc) entries.noteJump(from, pc);
  }

  private enter(spare: number): Stop | undefined {
    const { cpu, clock, events } = this.machine;
    const { runtime } = this;
    const { words, log } = runtime;
    runtime.begin(spare);
    const pc = this.shared?.dispatch(cpu.pc) ?? cpu.pc;
    const number = words[Word.site];
    const site = number > ENTRY_SITE ? runtime.sites.at(number) : undefined;
    this.translatedInstructions += runtime.end(site);
    cpu.pc = site?.pc ?? (number === ENTRY_SITE ? words[Word.saved] : pc);
    if (this.listed.length > 1)
      cpu.code = this.listed.find((one) => one.indexOf(cpu.pc) >= 0)?.code ?? cpu.code;
    if (log) runtime.drain(log, site);
    if (number !== 0) return this.takeOver(site);
    const wentBack = words[Word.from] !== 0 && pc <= words[Word.from];
    if (wentBack && clock.now >= events.next) return 'event';
    return cpu.tripwires?.code.has(pc) ? 'tripwire' : undefined;
  }

  /** Ends the instruction at which translated code gave up. With no site, that was at its fetch. */
  private takeOver(site: Site | undefined): Stop | undefined {
    const { interpreter, runtime } = this;
    const { cpu, clock, caches, mmu } = this.machine;
    if (site && site.flags & SiteFlag.inDelaySlot) {
      if (site.link !== 0) cpu.registers[site.link] = runtime.words[Word.saved];
      cpu.pc -= 4;
      interpreter.enterSlot(cpu.code.words?.[(cpu.pc - cpu.code.start) >> 2] ?? 0);
    }
    const wasFetched = site !== undefined && (site.flags & SiteFlag.fetched) !== 0;
    if (!runtime.raised) {
      mmu.fetchIsLogged = wasFetched && runtime.log !== undefined;
      return interpreter.step();
    }
    if (!wasFetched) return interpreter.restart();
    clock.access += caches.instructions.usualLatency;
    return interpreter.abandon();
  }

  /** Translates all the warm code in one module, since each costs the host a good deal. */
  private translate(entries: Entries, hottest: number): void {
    const { machine, runtime, limits } = this;
    if (this.size >= limits.total) {
      this.patience *= 2;
      return this.forget();
    }
    const { callees, table } = (this.shared ??= slowPaths(machine, runtime));
    const warm = this.wasted > MOST_WASTED ? [] : entries.warm.splice(0);
    const regions = this.regions(entries, [hottest, ...warm], table.length);
    const functions = instantiate(machine.arena, { functions: callees, table }, regions);
    const first = table.grow(functions.length);
    functions.forEach((one, index) => table.set(first + index, one));
    if (this.size >= limits.total) this.hot = Math.min(limits.hot * this.patience, MOST_HEAT);
  }

  /** A region for each seed that an earlier one does not cover. The first will be `index` in the table. */
  private *regions(
    entries: Entries,
    seeds: readonly number[],
    index: number,
  ): Iterable<WasmFunction> {
    const { machine, runtime, limits } = this;
    const { words } = entries;
    for (const seed of seeds) {
      if (this.size >= limits.total) return;
      if (entries.at(seed) > -limits.warm) continue;
      const blocks = findBlocks(entries, seed, limits.region);
      words[entries.indexOf(seed)] = NEVER;
      blocks.forEach(({ address, steps }, number) => {
        // The middle of a block stays just warm, so that another region may copy it.
        for (const { pc, slot, exits } of steps) {
          if (entries.isWarm(pc)) words[entries.indexOf(pc)] = -1;
          this.size += (slot ? 1 : 0) + Math.max(exits.length, 1);
        }
        words[entries.indexOf(address)] = (index << BLOCK_BITS) | number;
      });
      if (blocks.length === 0) continue;
      index++;
      yield new Generator(machine, runtime, entries, blocks).region();
    }
  }

  private forget(): void {
    this.pool.clear();
    this.runtime.sites.clear();
    this.entries = this.shared = undefined;
    this.size = 0;
    this.hot = this.limits.hot;
  }
}
