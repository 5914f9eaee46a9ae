/** What each instruction does, as WebAssembly. The interpreter is the definition; this must agree. */
import { instructionOf } from '../../isa/decode.js';
import { Reg } from '../../isa/registers.js';
import { type CodeSegment, HI, LINK_ADDRESS, LINK_VALUE, LO, THREAD_POINTER } from '../cpu.js';
import { USER_LOCAL } from '../extensions.js';
import { FLOAT_MEANINGS } from './float-operations.js';
import {
  assign,
  branch,
  branchLikely,
  type Computation,
  compute,
  type Fields,
  type Meaning,
  type Meanings,
  type MemoryAccess,
  type Operation,
  type Operator,
  type Transfer,
} from './meaning.js';
import { Local, read, write } from './variables.js';
import { type Code, get, i32, i64, load, select, set, store, type Value, when } from './wasm.js';

const not = (value: Value): Code => i32.xor(value, -1);
const trap = (fails: Code): Computation => ({ ...compute(), fails });

/** A sum overflows if its sign differs from both of its terms'; a difference is a sum with `~b`. */
function checked(register: number, operator: Operator, a: Value, b: Value): Computation {
  const result = operator(a, b);
  const term = operator === i32.add ? b : not(b);
  const fails = i32.lt(i32.and(i32.xor(a, result), i32.xor(term, result)), 0);
  return { ...assign(register, result), fails };
}

/** With `combine`, the product is added to HI and LO or taken from them. */
function multiply({ s, t }: Fields, extend: Operator, combine?: Operator, rd = 0): Computation {
  const product = i64.mul(extend(s), extend(t));
  const before = i64.or(i64.shl(i64.extendU(read(HI)), i64.constant(32)), i64.extendU(read(LO)));
  const code = [
    set(Local.product, combine ? combine(before, product) : product),
    write(HI, i32.wrap(i64.shrU(get(Local.product), i64.constant(32)))),
    write(LO, i32.wrap(get(Local.product))),
    write(rd, read(LO)),
  ];
  return { kind: 'compute', code, cost: (config) => config.multiplyCycles };
}

/** WebAssembly traps on the one signed quotient that overflows, so dividing by -1 is negating. */
function divide({ s, t }: Fields, operator: Operator): Computation {
  const usual = write(LO, operator(s, t));
  const quotient =
    operator === i32.div ? when(i32.eq(t, -1), write(LO, i32.sub(0, s)), usual) : usual;
  const code = when(t, [quotient, write(HI, i32.sub(s, i32.mul(read(LO), t)))]);
  return { kind: 'compute', code, cost: (config) => config.divideCycles };
}

const physical = get(Local.physical);
const wordAddress = i32.and(physical, -4);
/** How many bits into its word the addressed byte is, from each end. A shift reads only five bits. */
const below = i32.shl(physical, 3);
const above = i32.shl(not(physical), 3);

function accessing(
  kind: MemoryAccess['kind'],
  { rs, s, signed }: Fields,
  alignment: number,
  move: MemoryAccess['move'],
): MemoryAccess {
  const onStack = rs === Reg.sp ? signed : undefined;
  return { kind, address: i32.add(s, signed), alignment, onStack, move };
}

function loading(alignment: number, fetch: typeof load.word): Meaning {
  return (f) => accessing('load', f, alignment, (memory) => write(f.rt, fetch(memory, physical)));
}

function storing(alignment: number, put: typeof store.word): Meaning {
  return (f) => accessing('store', f, alignment, (memory) => put(memory, physical, f.t));
}

/** `value`, shifted, with `old` in the bits that the shift leaves empty. */
function merge(old: Value, value: Value, shift: Operator, by: Code): Code {
  return i32.or(i32.and(old, not(shift(-1, by))), shift(value, by));
}

function loadingPart(shift: Operator, by: Code): Meaning {
  return (f) =>
    accessing('load', f, 0, (memory) =>
      write(f.rt, merge(f.t, load.word(memory, wordAddress), shift, by)),
    );
}

function storingPart(shift: Operator, by: Code): Meaning {
  return (f) =>
    accessing('store', f, 0, (memory) =>
      store.word(memory, wordAddress, merge(load.word(memory, wordAddress), f.t, shift, by)),
    );
}

const loadLinked: Meaning = (f) =>
  accessing('load', f, 3, (memory) => [
    write(LINK_ADDRESS, get(Local.virtual)),
    write(LINK_VALUE, load.word(memory, physical)),
    write(f.rt, read(LINK_VALUE)),
  ]);

const storeConditional: Meaning = (f) =>
  accessing('store', f, 3, (memory) =>
    when(
      i32.or(
        i32.ne(read(LINK_ADDRESS), get(Local.virtual)),
        i32.eq(read(LINK_VALUE), load.word(memory, physical)),
      ),
      [store.word(memory, physical, f.t), write(f.rt, 1)],
      write(f.rt, 0),
    ),
  );

function insert({ s, t, rt, rd: highest, shift: lowest }: Fields): Computation {
  const mask = (-1 >>> (31 - highest)) & (-1 << lowest);
  return assign(rt, i32.or(i32.and(t, ~mask), i32.and(i32.shl(s, lowest), mask)));
}

function jump(target: Transfer['target'], link: number = Reg.zero): Transfer {
  return { kind: 'transfer', target, link };
}

/** `syscall`, `break` and coprocessor 0 are left to the interpreter. */
const MEANINGS: Meanings = {
  sll: (f) => assign(f.rd, i32.shl(f.t, f.shift)),
  srl: (f) => assign(f.rd, i32.shrU(f.t, f.shift)),
  sra: (f) => assign(f.rd, i32.shr(f.t, f.shift)),
  sllv: (f) => assign(f.rd, i32.shl(f.t, f.s)),
  srlv: (f) => assign(f.rd, i32.shrU(f.t, f.s)),
  srav: (f) => assign(f.rd, i32.shr(f.t, f.s)),
  addu: (f) => assign(f.rd, i32.add(f.s, f.t)),
  subu: (f) => assign(f.rd, i32.sub(f.s, f.t)),
  and: (f) => assign(f.rd, i32.and(f.s, f.t)),
  or: (f) => assign(f.rd, i32.or(f.s, f.t)),
  xor: (f) => assign(f.rd, i32.xor(f.s, f.t)),
  nor: (f) => assign(f.rd, not(i32.or(f.s, f.t))),
  slt: (f) => assign(f.rd, i32.lt(f.s, f.t)),
  sltu: (f) => assign(f.rd, i32.ltU(f.s, f.t)),
  movz: (f) => assign(f.rd, select(read(f.rd), f.s, f.t)),
  movn: (f) => assign(f.rd, select(f.s, read(f.rd), f.t)),
  clz: (f) => assign(f.rd, i32.clz(f.s)),
  clo: (f) => assign(f.rd, i32.clz(not(f.s))),
  addiu: (f) => assign(f.rt, i32.add(f.s, f.signed)),
  slti: (f) => assign(f.rt, i32.lt(f.s, f.signed)),
  sltiu: (f) => assign(f.rt, i32.ltU(f.s, f.signed)),
  andi: (f) => assign(f.rt, i32.and(f.s, f.unsigned)),
  ori: (f) => assign(f.rt, i32.or(f.s, f.unsigned)),
  xori: (f) => assign(f.rt, i32.xor(f.s, f.unsigned)),
  lui: (f) => assign(f.rt, f.unsigned << 16),
  mfhi: (f) => assign(f.rd, read(HI)),
  mflo: (f) => assign(f.rd, read(LO)),
  mthi: (f) => assign(HI, f.s),
  mtlo: (f) => assign(LO, f.s),
  sync: () => compute(),
  add: (f) => checked(f.rd, i32.add, f.s, f.t),
  sub: (f) => checked(f.rd, i32.sub, f.s, f.t),
  addi: (f) => checked(f.rt, i32.add, f.s, f.signed),

  mul: (f) => multiply(f, i64.extend, undefined, f.rd),
  mult: (f) => multiply(f, i64.extend),
  multu: (f) => multiply(f, i64.extendU),
  madd: (f) => multiply(f, i64.extend, i64.add),
  maddu: (f) => multiply(f, i64.extendU, i64.add),
  msub: (f) => multiply(f, i64.extend, i64.sub),
  msubu: (f) => multiply(f, i64.extendU, i64.sub),
  div: (f) => divide(f, i32.div),
  divu: (f) => divide(f, i32.divU),

  lw: loading(3, load.word),
  lh: loading(1, load.half),
  lhu: loading(1, load.halfU),
  lb: loading(0, load.byte),
  lbu: loading(0, load.byteU),
  lwl: loadingPart(i32.shl, above),
  lwr: loadingPart(i32.shrU, below),
  sw: storing(3, store.word),
  sh: storing(1, store.half),
  sb: storing(0, store.byte),
  swl: storingPart(i32.shrU, above),
  swr: storingPart(i32.shl, below),
  ll: loadLinked,
  sc: storeConditional,

  beq: (f) => (f.s === 0 && f.t === 0 ? jump(f.branch) : branch(f, i32.eq(f.s, f.t))),
  bne: (f) => branch(f, i32.ne(f.s, f.t)),
  blez: (f) => branch(f, i32.le(f.s, 0)),
  bgtz: (f) => branch(f, i32.gt(f.s, 0)),
  bltz: (f) => branch(f, i32.lt(f.s, 0)),
  bgez: (f) => (f.s === 0 ? jump(f.branch) : branch(f, i32.ge(f.s, 0))),
  bltzal: (f) => branch(f, i32.lt(f.s, 0), Reg.ra),
  bgezal: (f) => (f.s === 0 ? jump(f.branch, Reg.ra) : branch(f, i32.ge(f.s, 0), Reg.ra)),
  j: (f) => jump(f.jump),
  jal: (f) => jump(f.jump, Reg.ra),
  jr: (f) => jump({ register: f.rs }),
  jalr: (f) => jump({ register: f.rs }, f.rd),

  teq: (f) => trap(i32.eq(f.s, f.t)),
  tne: (f) => trap(i32.ne(f.s, f.t)),
  tge: (f) => trap(i32.ge(f.s, f.t)),
  tlt: (f) => trap(i32.lt(f.s, f.t)),
  tgeu: (f) => trap(i32.geU(f.s, f.t)),
  tltu: (f) => trap(i32.ltU(f.s, f.t)),
  teqi: (f) => trap(i32.eq(f.s, f.signed)),
  tnei: (f) => trap(i32.ne(f.s, f.signed)),
  tgei: (f) => trap(i32.ge(f.s, f.signed)),
  tlti: (f) => trap(i32.lt(f.s, f.signed)),
  tgeiu: (f) => trap(i32.geU(f.s, f.signed)),
  tltiu: (f) => trap(i32.ltU(f.s, f.signed)),

  beql: (f) => branchLikely(f, i32.eq(f.s, f.t)),
  bnel: (f) => branchLikely(f, i32.ne(f.s, f.t)),
  blezl: (f) => branchLikely(f, i32.le(f.s, 0)),
  bgtzl: (f) => branchLikely(f, i32.gt(f.s, 0)),
  bltzl: (f) => branchLikely(f, i32.lt(f.s, 0)),
  bgezl: (f) => branchLikely(f, i32.ge(f.s, 0)),
  bltzall: (f) => branchLikely(f, i32.lt(f.s, 0), Reg.ra),
  bgezall: (f) => branchLikely(f, i32.ge(f.s, 0), Reg.ra),
  'jr.hb': (f) => jump({ register: f.rs }),
  'jalr.hb': (f) => jump({ register: f.rs }, f.rd),
  rotr: (f) => assign(f.rd, i32.rotr(f.t, f.shift)),
  rotrv: (f) => assign(f.rd, i32.rotr(f.t, f.s)),
  ext: (f) => assign(f.rt, i32.and(i32.shrU(f.s, f.shift), -1 >>> (31 - f.rd))),
  ins: insert,
  wsbh: (f) =>
    assign(f.rd, i32.or(i32.shl(i32.and(f.t, 0xff00ff), 8), i32.and(i32.shrU(f.t, 8), 0xff00ff))),
  seb: (f) => assign(f.rd, i32.shr(i32.shl(f.t, 24), 24)),
  seh: (f) => assign(f.rd, i32.shr(i32.shl(f.t, 16), 16)),
  rdhwr: (f) => (f.rd === USER_LOCAL ? assign(f.rt, read(THREAD_POINTER)) : undefined),
  pref: () => compute(),
  prefx: () => compute(),
  synci: () => compute(),

  ...FLOAT_MEANINGS,
};

/** The instruction `word` at `pc`, or undefined if only the interpreter can run it. */
export function operationOf(word: number, pc: number, code: CodeSegment): Operation | undefined {
  const rs = (word >>> 21) & 31;
  const rt = (word >>> 16) & 31;
  const signed = (word << 16) >> 16;
  return MEANINGS[instructionOf(word)?.mnemonic ?? '']?.({
    word,
    code,
    s: read(rs),
    t: read(rt),
    rs,
    rt,
    rd: (word >>> 11) & 31,
    shift: (word >>> 6) & 31,
    signed,
    unsigned: word & 0xffff,
    branch: (pc + 4 + signed * 4) | 0,
    jump: ((pc + 4) & 0xf0000000) | ((word & 0x03ffffff) << 2),
  });
}
