/**
 * Writes the WebAssembly for a region's blocks.
 *
 * It assumes that each access hits in the first cache level, and adds up that time as it leaves a
 * block. It handles only what is common. For all else it gives up at a `Site`.
 */
import { Reg } from '../../isa/registers.js';
import { type CodeSegment, LAST_JUMP } from '../cpu.js';
import type { Machine } from '../machine.js';
import { TICK_SHIFT } from '../reference-log.js';
import { addCounts, type Attempt, noteSkipped, reachAndLog } from './accesses.js';
import { type Block, following, isCall, nextInBlock, type Step } from './blocks.js';
import type { Entries } from './entries.js';
import { IS_LATE, Links } from './links.js';
import { Loops } from './loops.js';
import type { Computation, MemoryAccess, Transfer } from './meaning.js';
import { Neighbours } from './neighbours.js';
import type { Runtime } from './runtime.js';
import { noTally, SiteFlag } from './sites.js';
import { ARENA, increase, Local, read, STORES_SHIFT, Word, write } from './variables.js';
import {
  choose,
  type Code,
  get,
  i32,
  i64,
  jump,
  jumpIf,
  NOTHING,
  seldom,
  set,
  type Value,
  type WasmFunction,
  when,
} from './wasm.js';

const [VIRTUAL, TARGET] = [Local.virtual, Local.target].map(get);

export class Generator {
  private readonly code: CodeSegment;
  /** By address: the number of the block there. */
  private readonly numbers: Map<number, number>;
  private readonly loops: Loops;
  private readonly links: Links;
  private readonly neighbours: Neighbours;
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
    private readonly entries: Entries,
    private readonly blocks: readonly Block[],
  ) {
    this.code = entries.code;
    this.links = new Links(machine, runtime.log, entries);
    this.neighbours = new Neighbours(machine.mmu.pageShift, machine.caches.data.lineShift);
    this.numbers = new Map(blocks.map(({ address }, number) => [address, number]));
    const targetsOf = ({ exits }: Step): number[] =>
      exits.flatMap((exit) => this.numbers.get(exit) ?? []);
    this.loops = new Loops(blocks.map(({ steps }) => steps.flatMap(targetsOf)));
  }

  region(): WasmFunction {
    const blocks = this.blocks.map((one, number) => this.block(one, number));
    return this.links.region(this.loops.arrange(blocks));
  }

  /** A block's first fetch is made on the way to it, where the previous address is known. */
  private block({ steps }: Block, number: number): Code {
    this.current = number;
    this.tally = noTally();
    this.neighbours.forget();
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
      return this.reach({
        access: 'fetch',
        address: pc,
        alignment: 0,
        site: this.site(pc, 0),
        ticks: this.ticks(),
      });
    this.tally.skipped++;
    return NOTHING;
  }

  private reach(attempt: Omit<Attempt, 'orElse'>): Code {
    const { machine, runtime, tally } = this;
    const { skipped } = tally;
    tally.skipped = 0;
    return reachAndLog(machine, runtime.log, { ...attempt, orElse: 'give up' }, skipped);
  }

  private perform(operation: Computation | MemoryAccess, pc: number): Code {
    const code =
      operation.kind === 'compute' ? this.compute(operation, pc) : this.access(operation, pc);
    this.retire(pc);
    return code;
  }

  private retire(pc: number): void {
    this.tally.instructions++;
    this.neighbours.passed(this.code.words?.[this.entries.indexOf(pc)] ?? 0);
  }

  private compute({ fails, code, cost }: Computation, pc: number): Code {
    const mayFail = fails !== undefined || typeof code === 'function';
    const giveUp = mayFail ? this.giveUp(this.site(pc, SiteFlag.fetched)) : NOTHING;
    if (cost) this.tally.arithmetic += cost(this.machine.config);
    const work = typeof code === 'function' ? code(giveUp) : code;
    return fails ? [when(seldom(fails), giveUp), work] : work;
  }

  private access(access: MemoryAccess, pc: number): Code {
    const { kind, address, alignment, move } = access;
    const beside = this.neighbours.distance(access, pc);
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
      this.reach({ access: kind, address: VIRTUAL, alignment, site, ticks, beside }),
      move(ARENA),
    ];
  }

  private transfer(transfer: Transfer, { pc, slot, exits }: Step): Code {
    const { condition, target, link, isLikely } = transfer;
    const next = following(this.code, pc);
    const isFixed = typeof target === 'number';
    // A link or a delay slot may change the registers that decide where to go.
    const decided = isFixed ? condition : read(target.register);
    const decidesFirst = slot !== undefined || link !== Reg.zero || !isFixed;
    const isTaken = decidesFirst ? TARGET : condition;
    this.retire(pc);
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
    if (isCall(this.code, pc, transfer)) return [start, this.call(isFixed ? target : TARGET, pc)];
    if (!isFixed) {
      const elsewhere = jump(target.register === Reg.ra ? 'leave' : 'go on');
      return [start, this.goToAny(exits, pc, next - 4), this.count(), this.depart(pc), elsewhere];
    }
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
    const depart = this.depart(isBack ? from : 0);
    if (number === undefined) return [count, depart, this.goOn(target)];
    const { tally } = this;
    this.tally = { ...noTally(), skipped: tally.skipped };
    const fetch = this.fetch(target, fetched, true);
    this.tally = tally;
    const leave = [depart, set(Local.target, target), jump('leave')];
    const check = isBack ? when(seldom(IS_LATE), leave) : NOTHING;
    return [count, check, fetch, this.loops.jump(this.current, number)];
  }

  /** `goTo` whichever of these is `Local.target`, if any is. */
  private goToAny(targets: readonly number[], from: number, fetched: number): Code {
    const cases = [...targets]
      .sort((a, b) => a - b)
      .map((one) => [one, when(i32.eq(TARGET, one), this.goTo(one, from, fetched))] as const);
    return cases.length > 0 ? choose(TARGET, cases) : NOTHING;
  }

  private call(target: Value, from: number): Code {
    const next = following(this.code, from);
    const number = this.numbers.get(next);
    const call = [this.count(), this.depart(from), this.links.call(target, next)];
    if (number === undefined) return [call, this.goOn(next)];
    const check = jumpIf(seldom(IS_LATE), 'leave');
    return [call, check, this.links.arrive(next), this.loops.jump(this.current, number)];
  }

  /** A jump that has been taken before gets code of its own, so that the host predicts it apart. */
  private goOn(target: number): Code {
    if (this.entries.at(target) !== 0) return this.links.goOn(target);
    return [set(Local.target, target), jump('go on')];
  }

  /** What any way out of the region must note. `from` is 0 for a jump that is known to go forwards. */
  private depart(from: number): Code {
    return [write(Word.from, from), noteSkipped(this.runtime.log, this.tally.skipped)];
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
