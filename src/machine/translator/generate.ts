/**
 * Writes the WebAssembly for a region: a function that takes the number of one of its blocks, and
 * returns the address at which the program leaves it.
 *
 * It assumes that each access hits in the first cache level, and adds up that time as it leaves a
 * block. It handles only what is common. For all else it gives up at a `Site`.
 */
import { Reg } from '../../isa/registers.js';
import { type CodeSegment, LAST_JUMP } from '../cpu.js';
import type { Access } from '../exceptions.js';
import type { Machine } from '../machine.js';
import { TICK_SHIFT } from '../reference-log.js';
import { addCounts, noteSkipped, reachAndLog, resume, TICKS } from './accesses.js';
import { type Block, following, nextInBlock, type Step } from './blocks.js';
import { Loops } from './loops.js';
import type { Computation, MemoryAccess, Transfer } from './meaning.js';
import type { Runtime } from './runtime.js';
import { noTally, SiteFlag } from './sites.js';
import {
  ARENA,
  increase,
  Local,
  LOCAL_TYPES,
  NOWHERE,
  read,
  STORES_SHIFT,
  Word,
  write,
} from './variables.js';
import {
  block,
  type Code,
  get,
  i32,
  i64,
  jump,
  NOTHING,
  seldom,
  set,
  store,
  type Value,
  type WasmFunction,
  when,
} from './wasm.js';

const [VIRTUAL, TARGET] = [Local.virtual, Local.target].map(get);
const IS_LATE = seldom(i32.ge(TICKS, read(Word.deadline)));

export class Generator {
  private readonly code: CodeSegment;
  /** By address: the number of the block there. */
  private readonly numbers: Map<number, number>;
  private readonly loops: Loops;
  /** The block being written, and what it has not yet counted. */
  private current = 0;
  private tally = noTally();
  /** For the instruction being written, as in its `Site`; and whether it has one. */
  private flags = 0;
  private link: number = Reg.zero;
  private mayGiveUp = false;

  constructor(
    private readonly machine: Machine,
    private readonly runtime: Runtime,
    private readonly blocks: readonly Block[],
  ) {
    this.code = machine.cpu.code;
    this.numbers = new Map(blocks.map(({ address }, number) => [address, number]));
    const targetOf = ({ operation }: Step): number =>
      operation.kind === 'transfer' && typeof operation.target === 'number'
        ? (this.numbers.get(operation.target) ?? Infinity)
        : Infinity;
    this.loops = new Loops(blocks.map(({ steps }) => steps.map(targetOf)));
  }

  region(): WasmFunction {
    const run = this.loops.arrange(this.blocks.map((one, number) => this.block(one, number)));
    const body = [
      resume(this.runtime.log),
      block('leave', block('give up', run), set(Local.target, NOWHERE)),
      store.pair(ARENA, Word.ticks * 4, get(Local.counts)),
      TARGET,
    ];
    return { parameters: 1, locals: LOCAL_TYPES, body };
  }

  /** A block's first fetch is made on the way to it, where the previous address is known. */
  private block({ steps }: Block, number: number): Code {
    this.current = number;
    this.tally = noTally();
    const code: Code[] = [];
    let fetched: number | undefined;
    for (const step of steps) {
      const { pc, operation, slot } = step;
      if (fetched !== undefined) code.push(this.fetch(pc, fetched, this.takesTime(operation)));
      code.push(
        operation.kind === 'transfer'
          ? this.transfer(operation, step)
          : this.perform(operation, pc),
      );
      fetched = slot ? pc + 4 : pc;
    }
    const last = steps[steps.length - 1];
    const next = nextInBlock(this.code, last);
    if (next !== undefined) code.push(this.goTo(next, last.pc, fetched));
    return code;
  }

  private takesTime(operation: Step['operation']): boolean {
    return operation.kind === 'compute' && operation.cost !== undefined;
  }

  /** A fetch, as far as the one before it leaves anything to find out or to record. */
  private fetch(pc: number, previous: number, needsRecord: boolean): Code {
    const { caches } = this.machine;
    const isFree = (pc ^ previous) >>> caches.instructions.lineShift === 0;
    if (!isFree || caches.fetchesShareCache || (needsRecord && this.runtime.log))
      return this.reach('fetch', pc, 0, this.site(pc, 0), this.ticks());
    this.tally.skipped++;
    return NOTHING;
  }

  private reach(
    access: Access,
    address: Value,
    alignment: number,
    site: number,
    ticks: number,
  ): Code {
    const { machine, runtime, tally } = this;
    const { skipped } = tally;
    tally.skipped = 0;
    return reachAndLog(machine, runtime.log, { access, address, alignment, site, ticks }, skipped);
  }

  private perform(operation: Computation | MemoryAccess, pc: number): Code {
    const code =
      operation.kind === 'compute' ? this.compute(operation, pc) : this.access(operation, pc);
    this.tally.instructions++;
    return code;
  }

  private compute({ fails, code, cost }: Computation, pc: number): Code {
    const mayFail = fails !== undefined || typeof code === 'function';
    const giveUp = mayFail ? this.giveUp(this.site(pc, SiteFlag.fetched)) : NOTHING;
    if (cost) this.tally.arithmetic += cost(this.machine.config);
    const work = typeof code === 'function' ? code(giveUp) : code;
    return fails ? [when(seldom(fails), giveUp), work] : work;
  }

  private access({ kind, address, alignment, move }: MemoryAccess, pc: number): Code {
    const { caches } = this.machine;
    const site = this.site(pc, SiteFlag.fetched);
    const ticks = this.ticks() + (caches.instructions.usualLatency << TICK_SHIFT);
    const watched = kind === 'store' ? (this.runtime.tripwires?.stores ?? []) : [];
    this.tally[kind]++;
    return [
      set(Local.virtual, address),
      watched.map(({ mask, bits }) =>
        when(seldom(i32.eq(i32.and(VIRTUAL, mask), bits)), this.giveUp(site)),
      ),
      this.reach(kind, VIRTUAL, alignment, site, ticks),
      move(ARENA),
    ];
  }

  private transfer({ condition, target, link, isLikely }: Transfer, { pc, slot }: Step): Code {
    const next = following(this.code, pc);
    const isFixed = typeof target === 'number';
    // A link or a delay slot may change the registers that decide where to go.
    const decided = isFixed ? condition : target.register;
    const decidesFirst = slot !== undefined || link !== Reg.zero || !isFixed;
    const isTaken = decidesFirst ? TARGET : condition;
    this.tally.instructions++;
    const skip = isLikely ? when(i32.eqz(TARGET), this.goTo(next, pc, pc)) : NOTHING;
    this.mayGiveUp = false;
    const delayed = slot ? this.delaySlot(slot, pc + 4, link) : NOTHING;
    const start = [
      decidesFirst && decided !== undefined ? set(Local.target, decided) : NOTHING,
      isFixed ? NOTHING : write(LAST_JUMP, pc),
      this.mayGiveUp && link !== Reg.zero ? write(Word.saved, read(link)) : NOTHING,
      write(link, next),
      skip,
      delayed,
    ];
    if (!isFixed) return [start, this.count(), write(Word.from, pc), this.leave()];
    const taken = this.goTo(target, pc, next - 4);
    return [start, condition && isTaken && !isLikely ? when(isTaken, taken) : taken];
  }

  private delaySlot(slot: Computation | MemoryAccess, pc: number, link: number): Code {
    const startsLine = pc % 2 ** this.machine.caches.instructions.lineShift === 0;
    this.flags = SiteFlag.inDelaySlot | (startsLine ? SiteFlag.apart : 0);
    this.link = link;
    const code = [this.fetch(pc, pc - 4, this.takesTime(slot)), this.perform(slot, pc)];
    this.flags = 0;
    return code;
  }

  /**
   * Goes to a fixed address from the instruction at `from`. `fetched` may be its delay slot. The
   * tally is left as it was, for the way on that a branch has when it is not taken.
   */
  private goTo(target: number, from: number, fetched = from): Code {
    const number = this.numbers.get(target);
    const isBack = target <= from;
    const count = this.count();
    const leave =
      number === undefined || isBack
        ? [isBack ? write(Word.from, from) : NOTHING, set(Local.target, target), this.leave()]
        : NOTHING;
    if (number === undefined) return [count, leave];
    const { tally } = this;
    this.tally = { ...noTally(), skipped: tally.skipped };
    const fetch = this.fetch(target, fetched, true);
    this.tally = tally;
    const check = isBack ? when(IS_LATE, leave) : NOTHING;
    return [count, check, fetch, this.loops.jump(this.current, number)];
  }

  /** Returns `Local.target`. */
  private leave(): Code {
    return [noteSkipped(this.runtime.log, this.tally.skipped), jump('leave')];
  }

  private ticks(): number {
    const { instructions, load, store, arithmetic } = this.tally;
    const { caches } = this.machine;
    const access =
      instructions * caches.instructions.usualLatency + (load + store) * caches.data.usualLatency;
    return (access + arithmetic) << TICK_SHIFT;
  }

  private count(): Code {
    const { load, store, arithmetic } = this.tally;
    return [
      addCounts(i64.halves(load + (store << STORES_SHIFT), this.ticks())),
      arithmetic > 0 ? increase(Word.arithmetic, arithmetic) : NOTHING,
    ];
  }

  private site(pc: number, flags: number): number {
    this.mayGiveUp = true;
    return this.runtime.sites.add(pc, this.flags | flags, this.link, this.tally);
  }

  private giveUp(site: number): Code {
    return [write(Word.site, site), jump('give up')];
  }
}
