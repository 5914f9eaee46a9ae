/**
 * Writes the WebAssembly for a region: one function, with the guest's registers in its variables.
 *
 * It assumes that each access hits in the first cache level, adds up that time once a block, and
 * corrects it on a miss. It handles only what is common. For all else it stops before the
 * instruction and returns the number of an `Exit`, which says where it was.
 */
import { Reg } from '../../isa/registers.js';
import { type CodeSegment, LAST_JUMP } from '../cpu.js';
import type { Machine } from '../machine.js';
import { dataAccess, firstFetch, nextFetch } from './accesses.js';
import { type Block, following, operationAt } from './blocks.js';
import { Loops } from './loops.js';
import type { Computation, MemoryAccess, Transfer } from './meaning.js';
import { Cycles, type Runtime, Word } from './runtime.js';
import {
  COUNT_BITS,
  HELD_REGISTERS,
  increase,
  Local,
  LOCAL_TYPES,
  read,
  write,
} from './variables.js';
import {
  block,
  type Code,
  encode,
  f64,
  get,
  i32,
  i64,
  jump,
  load,
  loop,
  select,
  set,
  store,
  type WasmFunction,
  when,
} from './wasm.js';

export interface Exit {
  /** Where to go on. Undefined means `Cpu.branchTarget`. */
  readonly pc: number | undefined;
  /** The address of the instruction that led there. Undefined if the interpreter must run `pc`. */
  readonly from: number | undefined;
  /** In a delay slot, the register that its branch linked. */
  readonly link: number | undefined;
}

/** What a block has done but not yet counted. */
const nothing = (): Record<'instructions' | 'load' | 'store' | 'arithmetic', number> => ({
  instructions: 0,
  load: 0,
  store: 0,
  arithmetic: 0,
});

export class Generator {
  readonly exits: Exit[] = [];
  private readonly code: CodeSegment;
  /** By address: the number of the block there. */
  private readonly numbers: Map<number, number>;
  private readonly loops: Loops;
  /** The block being written, what it has not yet counted, and `Exit.link`. */
  private current = 0;
  private tally = nothing();
  private link: number | undefined = undefined;

  constructor(
    private readonly machine: Machine,
    private readonly runtime: Runtime,
    private readonly blocks: readonly Block[],
  ) {
    this.code = machine.cpu.code;
    this.numbers = new Map(blocks.map(({ address }, number) => [address, number]));
    this.loops = new Loops(
      blocks.map(({ operations }) => {
        const last = operations.at(-1);
        const isFixed = last?.kind === 'transfer' && typeof last.target === 'number';
        return isFixed ? this.numbers.get(last.target) : undefined;
      }),
    );
  }

  /** A function that takes the number of a block, and returns that of an exit. */
  region(): WasmFunction {
    const { cpu } = this.machine;
    const run = loop(
      'enter',
      block(
        'register jump',
        firstFetch(this.machine, this.exit(undefined)),
        this.loops.arrange(this.blocks.map((one, number) => this.block(one, number))),
      ),
      this.findBlock(this.blocks.filter(({ isReturnPoint }) => isReturnPoint)),
      this.exit(undefined, -Infinity),
    );
    const encoded = encode(block('run', run));
    const registers = (...locals: number[]): number[] =>
      [...new Set(locals)].filter((local) => local > Reg.zero && local < HELD_REGISTERS);
    const body = [
      registers(...encoded.get, ...encoded.set).map((r) => set(r, load.word(cpu.registers, r * 4))),
      set(Local.target, load.word(this.runtime.words, Word.target * 4)),
      set(Local.registers, cpu.registers.byteOffset),
      encoded.bytes,
      registers(...encoded.set).map((r) => store.word(cpu.registers, r * 4, get(r))),
      this.results(),
      get(Local.exit),
    ];
    return { parameters: 1, locals: LOCAL_TYPES, body };
  }

  /** What `Runtime.end` reads. */
  private results(): Code {
    const { words, cycles } = this.runtime;
    const count = (position: number): Code =>
      i32.and(
        i32.wrap(i64.shrU(get(Local.counts), i64.constant(position * COUNT_BITS))),
        2 ** COUNT_BITS - 1,
      );
    return [
      [Word.instructions, Word.loads, Word.stores].map((word, position) =>
        store.word(words, word * 4, count(position)),
      ),
      store.word(words, Word.target * 4, get(Local.target)),
      store.word(words, Word.saved * 4, get(Local.saved)),
      store.double(cycles, Cycles.spent * 8, f64.fromI64(get(Local.spent))),
      store.double(cycles, Cycles.arithmetic * 8, f64.fromI64(get(Local.arithmetic))),
    ];
  }

  /** A binary search for `Local.target`, which enters the block if it is one of these. */
  private findBlock(candidates: readonly Block[]): Code {
    if (candidates.length === 0) return [];
    const middle = candidates.length >> 1;
    const { address } = candidates[middle];
    const target = get(Local.target);
    if (candidates.length === 1)
      return when(i32.eq(target, address), [
        set(Local.at, this.numbers.get(address) ?? 0),
        jump('enter'),
      ]);
    const [lower, upper] = [candidates.slice(0, middle), candidates.slice(middle)];
    return when(i32.lt(target, address), this.findBlock(lower), this.findBlock(upper));
  }

  /** A block's first fetch is timed on the way to it, where the previous address is known. */
  private block({ address, operations }: Block, number: number): Code {
    this.current = number;
    return operations.map((operation, index) => {
      const pc = address + index * 4;
      const fetch = index === 0 ? [] : this.fetch(pc, pc - 4);
      if (operation === undefined) return [fetch, this.count(), this.exit(pc)];
      if (operation.kind === 'transfer') return [fetch, this.transfer(operation, pc)];
      const isLast = index === operations.length - 1;
      return [
        fetch,
        this.perform(operation, pc),
        isLast ? [this.count(), this.goTo(pc + 4, pc, pc)] : [],
      ];
    });
  }

  private fetch(pc: number, previous: number): Code {
    return nextFetch(this.machine, pc, previous, () => this.exit(pc));
  }

  private perform(operation: Computation | MemoryAccess, pc: number): Code {
    let code: Code;
    if (operation.kind === 'compute') {
      const { fails, code: work, cost } = operation;
      code = [
        fails ? when(fails, this.exit(pc)) : [],
        typeof work === 'function' ? work(this.exit(pc)) : work,
      ];
      this.tally.arithmetic += cost?.(this.machine.config) ?? 0;
    } else {
      code = dataAccess(this.machine, operation, pc, this.exit(pc));
      this.tally[operation.kind]++;
    }
    this.tally.instructions++;
    return code;
  }

  /** A branch-likely leaves at once if it is not taken, and is otherwise a jump. */
  private likely({ condition, target, link }: Transfer, pc: number): Code {
    const next = following(this.code, pc);
    const before = { ...this.tally };
    this.tally.instructions++;
    const skip = [write(link, next), this.count(), this.goTo(next, pc, pc)];
    this.tally = before;
    return [
      when(i32.eqz(condition ?? 1), skip),
      this.transfer({ kind: 'transfer', target, link }, pc),
    ];
  }

  private transfer(transfer: Transfer, pc: number): Code {
    if (transfer.isLikely) return this.likely(transfer, pc);
    const { condition, target, link } = transfer;
    const { delaySlots } = this.code;
    const next = following(this.code, pc);
    const fetched = next - 4;
    const isFixed = typeof target === 'number';
    const leadsTo = isFixed ? target : target.register;
    // A link or a delay slot may change the registers that decide where to go.
    const decidesFirst = delaySlots || link !== Reg.zero || !isFixed;
    this.tally.instructions++;
    const start = [
      decidesFirst ? set(Local.target, condition ? select(leadsTo, next, condition) : leadsTo) : [],
      isFixed ? [] : write(LAST_JUMP, pc),
      delaySlots ? set(Local.saved, read(link)) : [],
      write(link, next),
      delaySlots ? this.delaySlot(fetched, link) : [],
      this.count(),
    ];
    if (!isFixed)
      return [
        start,
        when(i32.le(get(Local.target), pc), this.mayStop(undefined, pc)),
        jump('register jump'),
      ];
    const taken = this.goTo(target, pc, fetched);
    if (condition === undefined) return [start, taken];
    const isTaken = decidesFirst ? i32.eq(get(Local.target), target) : condition;
    return [start, when(isTaken, taken), this.goTo(next, pc, fetched)];
  }

  private delaySlot(pc: number, link: number): Code {
    const slot = operationAt(this.code, pc);
    this.link = link;
    const code =
      slot === undefined || slot.kind === 'transfer'
        ? this.exit(pc)
        : [this.fetch(pc, pc - 4), this.perform(slot, pc)];
    this.link = undefined;
    return code;
  }

  /** Goes to a fixed address from the instruction at `from`. `fetched` may be its delay slot. */
  private goTo(target: number, from: number, fetched: number): Code {
    const number = this.numbers.get(target);
    if (number === undefined) return this.exit(target, from);
    return [
      target <= from ? this.mayStop(target, from) : [],
      this.fetch(target, fetched),
      this.loops.jump(this.current, number),
    ];
  }

  private mayStop(target: number | undefined, from: number): Code {
    const allowance = i64.extendU(load.word(this.runtime.words, Word.allowance * 4));
    return when(i64.ge(get(Local.spent), allowance), this.exit(target, from));
  }

  private count(): Code {
    const code = this.addTally();
    this.tally = nothing();
    return code;
  }

  private addTally(): Code {
    const { instructions, load: loads, store: stores, arithmetic } = this.tally;
    const { caches } = this.machine;
    const access =
      instructions * caches.instructions.usualLatency + (loads + stores) * caches.data.usualLatency;
    const counts = instructions + loads * 2 ** COUNT_BITS + stores * 2 ** (2 * COUNT_BITS);
    const add = (local: number, amount: number): Code =>
      amount === 0 ? [] : increase(local, i64.constant(amount));
    return [
      add(Local.counts, counts),
      add(Local.spent, access + arithmetic),
      add(Local.arithmetic, arithmetic),
    ];
  }

  private exit(pc: number | undefined, from?: number): Code {
    const number = this.exits.push({ pc, from, link: this.link }) - 1;
    return [this.addTally(), set(Local.exit, number), jump('run')];
  }
}
