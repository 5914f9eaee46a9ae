/**
 * A TLB handler in assembly, as WebAssembly, for a plain miss.
 *
 * Each path through the handler is first followed with no effect. If it ends having done only what
 * `Rules` would allow in silence, its stores and its time are then made real. Anything else goes to
 * `KernelMode`, which defines the result: a loop, a slip, a register other than `$k0` and `$k1`.
 */
import { instructionOf } from '../../isa/decode.js';
import { KERNEL_DATA_START } from '../../isa/layout.js';
import { Cop0, Reg } from '../../isa/registers.js';
import {
  CORE_MAP,
  FRAME_DIRTY,
  FRAME_USED,
  kernelOffset,
  MISS_VECTOR,
  PAGE_DIRECTORY,
  PHYSICAL,
} from '../../isa/tlb-handler.js';
import { MEMORY_START } from '../arena.js';
import { StampedCache } from '../cache.js';
import { ExceptionCode } from '../exceptions.js';
import { type KernelMode, PROBE_FAILED } from '../kernel-mode.js';
import { FRAME_SHIFT, Pte } from '../page-table-format.js';
import { EntryLo } from '../software-mmu.js';
import { TlbFlag } from '../tlb.js';
import {
  ADDRESS,
  BITS,
  COST,
  entryHas,
  FILL_VARIABLES,
  FLAGS,
  FRAME,
  giveUpIf,
  IS_FETCH,
  IS_STORE,
  PAGE,
  TIME,
  WRITE,
} from './fill-variables.js';
import { ARENA, increase, read, Word } from './variables.js';
import {
  call,
  type Code,
  get,
  i32,
  jump,
  load,
  NOTHING,
  select,
  set,
  store,
  tee,
  type Value,
  when,
} from './wasm.js';

/** Instructions on one path, and on all together. */
export const LONGEST_PATH = 100;
const MOST_INSTRUCTIONS = 1000;
/** So many stamps lie unused between any two loads or stores. */
export const MOST_ACCESSES = 7;

/** `WRITTEN` is what `tlbwr` was given. The physical address of each access follows `REACHED`. */
const [K0, K1, ENTRY_LO, WRITTEN, BYTE, STORED_AT, TARGET, VIRTUAL, REACHED] = Array.from(
  { length: 9 },
  (_, index) => FILL_VARIABLES + index,
);
export const HANDLER_VARIABLES = REACHED + MOST_ACCESSES - FILL_VARIABLES;

const REGISTERS = new Map<number, number>([
  [Reg.k0, K0],
  [Reg.k1, K1],
]);
/** The offsets in `KernelMode.translated`. */
const [INSTRUCTIONS, FREE_STAMP] = [0, 4];
const GIVE_UP = jump('host');

/** The instruction that missed. */
export interface Miss {
  readonly pc: Code;
  readonly inDelaySlot: Code;
}

/** What is known of a path without running it. */
interface Path {
  readonly fetched: readonly number[];
  readonly accesses: number;
  readonly hasStored: boolean;
  readonly hasProbed: boolean;
  readonly hasWritten: boolean;
}

const START: Path = {
  fetched: [],
  accesses: 0,
  hasStored: false,
  hasProbed: false,
  hasWritten: false,
};

/** An instruction's operands. `s` and `t` are the values of `rs` and `rt`. */
interface Fields {
  readonly s: Value;
  readonly t: Value;
  readonly shift: number;
  readonly signed: number;
  readonly unsigned: number;
}

type Table = Readonly<Partial<Record<string, (fields: Fields) => Value>>>;

// prettier-ignore
const RESULTS: Table = {
  sll: (f) => i32.shl(f.t, f.shift), srl: (f) => i32.shrU(f.t, f.shift), sra: (f) => i32.shr(f.t, f.shift),
  sllv: (f) => i32.shl(f.t, f.s), srlv: (f) => i32.shrU(f.t, f.s),
  addu: (f) => i32.add(f.s, f.t), subu: (f) => i32.sub(f.s, f.t), addiu: (f) => i32.add(f.s, f.signed),
  and: (f) => i32.and(f.s, f.t), or: (f) => i32.or(f.s, f.t), xor: (f) => i32.xor(f.s, f.t),
  andi: (f) => i32.and(f.s, f.unsigned), ori: (f) => i32.or(f.s, f.unsigned), xori: (f) => i32.xor(f.s, f.unsigned),
  sltiu: (f) => i32.ltU(f.s, f.signed), lui: (f) => f.unsigned << 16,
};

// prettier-ignore
const CONDITIONS: Table = {
  beq: (f) => i32.eq(f.s, f.t), bne: (f) => i32.ne(f.s, f.t),
  bltz: (f) => i32.lt(f.s, 0), bgez: (f) => i32.ge(f.s, 0),
};

/** Undefined if an operand is a register of the program's. */
function fieldsOf(word: number): Fields | undefined {
  const operands = instructionOf(word)?.operands ?? [];
  const [s, t, d] = [21, 16, 11].map((shift) => (word >>> shift) & 31);
  const named = [
    operands.includes('rs') || operands.includes('memory') ? s : Reg.zero,
    operands.includes('rt') ? t : Reg.zero,
    operands.includes('rd') ? d : Reg.zero,
  ];
  if (!named.every((number) => number === Reg.zero || REGISTERS.has(number))) return undefined;
  const valueOf = (number: number): Value => {
    const variable = REGISTERS.get(number);
    return variable === undefined ? 0 : get(variable);
  };
  const shift = (word >>> 6) & 31;
  return {
    s: valueOf(s),
    t: valueOf(t),
    shift,
    signed: (word << 16) >> 16,
    unsigned: word & 0xffff,
  };
}

/** Sets the register that an instruction names first. */
function assign(word: number, value: Value): Code {
  const shift = instructionOf(word)?.operands[0] === 'rd' ? 11 : 16;
  const variable = REGISTERS.get((word >>> shift) & 31);
  return variable === undefined ? NOTHING : set(variable, value);
}

export class HandlerFill {
  private budget = MOST_INSTRUCTIONS;
  private readonly epc: Code;

  /** `timedLoad` is the number of `tableLoad`. */
  constructor(
    private readonly mode: KernelMode,
    private readonly miss: Miss,
    private readonly timedLoad: number,
  ) {
    this.epc = i32.sub(miss.pc, i32.shl(miss.inDelaySlot, 2));
  }

  /** Given `ENTRY` and `BITS`, sets `FLAGS` and `COST`, or gives up having changed nothing. */
  code(): Code {
    const { cpu, system, start } = this.mode;
    return [
      store.word(ARENA, MEMORY_START + start + kernelOffset(PAGE_DIRECTORY), read(Word.directory)),
      [...REGISTERS].map(([number, variable]) =>
        set(variable, load.word(cpu.registers, 4 * number)),
      ),
      set(ENTRY_LO, load.word(system, 4 * Cop0.EntryLo)),
      set(BYTE, get(BITS)),
      this.from(MISS_VECTOR, START),
    ];
  }

  /** All that may follow from the instruction at `pc`. */
  private from(pc: number, before: Path): Code {
    const word = this.mode.port.codeAt(pc) ?? 0;
    const mnemonic = instructionOf(word)?.mnemonic ?? '';
    const fields = fieldsOf(word);
    const path = this.fetch(pc, before);
    if (!path || !fields) return GIVE_UP;
    const { delaySlots } = this.mode.image;
    const afterSlot = (target: number): Code =>
      delaySlots
        ? this.plain(pc + 4, path, (next) => this.from(target, next))
        : this.from(target, path);
    const condition = CONDITIONS[mnemonic]?.(fields);
    if (condition !== undefined)
      return when(
        condition,
        afterSlot(pc + 4 + 4 * fields.signed),
        afterSlot(pc + (delaySlots ? 8 : 4)),
      );
    if (mnemonic === 'j') return afterSlot(((pc & 0xf0000000) | ((word << 6) >>> 4)) >>> 0);
    if (mnemonic === 'eret') return this.finish(path);
    if (mnemonic !== 'jr') return this.plain(pc, before, (next) => this.from(pc + 4, next));
    const returning = this.fetch(pc + 4, path);
    if (!returning || instructionOf(this.mode.port.codeAt(pc + 4) ?? 0)?.mnemonic !== 'rfe')
      return GIVE_UP;
    return [giveUpIf(i32.ne(fields.s, this.epc)), this.finish(returning)];
  }

  private fetch(pc: number, path: Path): Path | undefined {
    const isNew = this.mode.port.codeAt(pc) !== undefined && !path.fetched.includes(pc);
    if (!isNew || path.fetched.length === LONGEST_PATH || this.budget-- <= 0) return undefined;
    return { ...path, fetched: [...path.fetched, pc] };
  }

  /** An instruction that leads to the next, and then what `rest` makes of the path. */
  private plain(pc: number, before: Path, rest: (path: Path) => Code): Code {
    const word = this.mode.port.codeAt(pc) ?? 0;
    const mnemonic = instructionOf(word)?.mnemonic ?? '';
    const fields = fieldsOf(word);
    const path = this.fetch(pc, before);
    if (!path || !fields) return GIVE_UP;
    const control = (word >>> 11) & 31;
    const result =
      mnemonic === 'mfc0' ? this.controlRegister(control) : RESULTS[mnemonic]?.(fields);
    if (result !== undefined) return [assign(word, result), rest(path)];
    if (mnemonic === 'mtc0' && control === Cop0.EntryLo)
      return [set(ENTRY_LO, fields.t), rest(path)];
    if (mnemonic === 'tlbp' && !path.hasWritten) return rest({ ...path, hasProbed: true });
    if (mnemonic === 'tlbwr' && !path.hasWritten)
      return [set(WRITTEN, get(ENTRY_LO)), rest({ ...path, hasWritten: true })];
    if (
      !['lw', 'lbu', 'sb'].includes(mnemonic) ||
      path.hasStored ||
      path.accesses === MOST_ACCESSES
    )
      return GIVE_UP;
    const next = { ...path, accesses: path.accesses + 1, hasStored: mnemonic === 'sb' };
    const reach = this.reach(
      i32.add(fields.s, fields.signed),
      mnemonic === 'lw' ? 3 : 0,
      path.accesses,
    );
    if (mnemonic === 'sb')
      return [reach, set(STORED_AT, get(VIRTUAL)), set(BYTE, i32.and(fields.t, 0xff)), rest(next)];
    return [
      reach,
      assign(word, load[mnemonic === 'lw' ? 'word' : 'byteU'](ARENA, get(TARGET))),
      rest(next),
    ];
  }

  private controlRegister(number: number): Value | undefined {
    const { mmu } = this.mode;
    const code = select(ExceptionCode.TLBS << 2, ExceptionCode.TLBL << 2, IS_STORE);
    const values: Partial<Record<number, Value>> = {
      [Cop0.EntryLo]: get(ENTRY_LO),
      [Cop0.Context]: i32.shl(get(PAGE), 2),
      [Cop0.BadVAddr]: get(ADDRESS),
      [Cop0.EntryHi]: i32.or(
        i32.shl(get(PAGE), mmu.pageShift),
        i32.mul(read(Word.asid), mmu.entryHiFor(0, 1)),
      ),
      [Cop0.Cause]: i32.or(code, i32.shl(this.miss.inDelaySlot, 31)),
      [Cop0.EPC]: this.epc,
    };
    return values[number];
  }

  /** `KernelPort.reach`, untimed. It leaves in `TARGET` where the value is in the arena. */
  private reach(address: Code, alignment: number, index: number): Code {
    const { machine, port, start } = this.mode;
    const isWithin = (first: number, size: number): Code =>
      i32.ltU(i32.sub(get(VIRTUAL), first), size);
    const isPhysical = isWithin(PHYSICAL, machine.memory.bytes.length);
    const isKernels = isWithin(KERNEL_DATA_START, CORE_MAP + port.frames - KERNEL_DATA_START);
    const toKernels = start + kernelOffset(KERNEL_DATA_START) - KERNEL_DATA_START;
    const physical = i32.add(
      get(VIRTUAL),
      select(MEMORY_START - PHYSICAL, MEMORY_START + toKernels, isPhysical),
    );
    const frame = i32.sub(
      tee(REACHED + index, physical),
      MEMORY_START + start + kernelOffset(CORE_MAP),
    );
    const inCoreMap = i32.add(get(TARGET), machine.frameBits.byteOffset);
    return [
      giveUpIf(i32.and(tee(VIRTUAL, address), alignment)),
      giveUpIf(i32.eqz(i32.or(isPhysical, isKernels))),
      set(TARGET, frame),
      set(TARGET, select(inCoreMap, get(REACHED + index), i32.ltU(get(TARGET), port.frames))),
    ];
  }

  /** The return. `ENTRY` is present, allows the access, and has a frame that is marked used. */
  private finish(path: Path): Code {
    const fetches = path.hasWritten ? this.fetches(path) : undefined;
    if (!fetches) return GIVE_UP;
    const { cpu, machine, system, translated } = this.mode;
    const [written, byte] = [get(WRITTEN), get(BYTE)];
    const grants = i32.and(written, EntryLo.dirty);
    const isDirty = i32.and(byte, FRAME_DIRTY);
    const isReadOnly = i32.eqz(entryHas(Pte.writable));
    const identity = (-1 << FRAME_SHIFT) | EntryLo.valid | EntryLo.global;
    // A fetch has fewer stamps free before it, so the next miss may find some of its own taken.
    const firstStamp = i32.sub(get(TIME), select(3, path.accesses, IS_FETCH));
    const timed = Array.from({ length: path.accesses }, (_, index) =>
      call(this.timedLoad, get(REACHED + index), i32.add(firstStamp, index), 0),
    );
    return [
      giveUpIf(
        i32.ne(i32.and(written, identity), i32.or(entryHas(-1 << FRAME_SHIFT), EntryLo.valid)),
      ),
      giveUpIf(select(i32.or(isReadOnly, i32.eqz(isDirty)), IS_STORE, grants)),
      path.hasStored
        ? [
            giveUpIf(i32.ne(get(STORED_AT), i32.add(FRAME, CORE_MAP))),
            giveUpIf(
              i32.and(
                i32.ne(byte, get(BITS)),
                i32.or(isReadOnly, i32.ne(byte, FRAME_USED | FRAME_DIRTY)),
              ),
            ),
          ]
        : NOTHING,
      giveUpIf(i32.lt(firstStamp, load.word(translated, FREE_STAMP))),
      fetches,
      store.word(translated, FREE_STAMP, i32.add(firstStamp, path.accesses)),
      store.byte(machine.frameBits, FRAME, byte),
      [...REGISTERS].map(([number, variable]) =>
        store.word(cpu.registers, 4 * number, get(variable)),
      ),
      store.word(system, 4 * Cop0.EntryLo, get(ENTRY_LO)),
      path.hasProbed ? store.word(system, 4 * Cop0.Index, PROBE_FAILED) : NOTHING,
      set(FLAGS, select(TlbFlag.valid | WRITE, TlbFlag.valid, grants)),
      set(
        COST,
        timed.reduce<Value>(
          (sum, cycles) => i32.add(sum, cycles),
          path.fetched.length * machine.caches.instructions.usualLatency,
        ),
      ),
      store.word(
        translated,
        INSTRUCTIONS,
        i32.add(load.word(translated, INSTRUCTIONS), path.fetched.length),
      ),
      increase(Word.tableLoads, path.accesses),
    ];
  }

  /**
   * Gives up unless all the path's lines are in the cache. They then become the most recent, but for
   * the line of the instruction that starts again. They share a stamp, so no two may share a set.
   */
  private fetches({ fetched }: Path): Code | undefined {
    const { machine, mmu, start } = this.mode;
    const { first: cache, lineShift } = machine.caches.instructions;
    if (cache === undefined) return NOTHING;
    if (!(cache instanceof StampedCache)) return undefined;
    const lines = [...new Set(fetched.map((pc) => (start + kernelOffset(pc)) >> lineShift))];
    if (new Set(lines.map((line) => line & cache.setMask)).size < lines.length) return undefined;
    const slots = lines.map((line) => load.halfU(cache.slotOf, 2 * (cache.lineBias + line)));
    const { pc } = this.miss;
    const page = load.word(mmu.tlb.loadable, i32.shl(i32.shrU(pc, mmu.pageShift), 2));
    const own = i32.shl(i32.shrU(i32.add(page, i32.and(pc, mmu.offsetMask)), lineShift), 1);
    return [
      slots.map((slot) => giveUpIf(i32.eqz(slot))),
      slots.map((slot) => store.word(cache.stamps, slot, i32.sub(get(TIME), 2))),
      when(
        i32.eqz(IS_FETCH),
        store.word(cache.stamps, load.halfU(cache.slotOf, own), i32.sub(get(TIME), 1)),
      ),
    ];
  }
}
