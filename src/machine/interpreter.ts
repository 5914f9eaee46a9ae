import { variableBits } from '../isa/decode.js';
import { INSTRUCTIONS } from '../isa/instructions.js';
import {
  addToAccumulator,
  divide,
  productHigh,
  productHighUnsigned,
  subtractFromAccumulator,
} from './arithmetic.js';
import {
  type Cpu,
  type Engine,
  HI,
  LAST_JUMP,
  LINK_ADDRESS,
  LINK_VALUE,
  LO,
  type Stop,
} from './cpu.js';
import { ExceptionCode } from './exceptions.js';
import { Extensions } from './extensions.js';
import type { Machine } from './machine.js';
import { MemoryPort } from './memory-port.js';

/**
 * The opcode maps of the MIPS manual, numbered end to end.
 *
 * Tuned: a `switch` is a jump table only if its cases are literals, and every compiler makes
 * literals of a constant enum only in its own file. So this is here and not in isa/.
 */
// prettier-ignore
const enum Op {
  // By opcode.
  J = 0x02, Jal, Beq, Bne, Blez, Bgtz, Addi, Addiu, Slti, Sltiu, Andi, Ori, Xori, Lui,
  Cop0, Cop1, Beql = 0x14, Bnel, Blezl, Bgtzl,
  Lb = 0x20, Lh, Lwl, Lw, Lbu, Lhu, Lwr, Sb = 0x28, Sh, Swl, Sw, Swr = 0x2e, Ll = 0x30, Sc = 0x38,
  // SPECIAL, by 0x40 + funct.
  Sll = 0x40, Srl = 0x42, Sra, Sllv, Srlv = 0x46, Srav, Jr, Jalr, Movz, Movn, Syscall, Break,
  Sync = 0x4f, Mfhi, Mthi, Mflo, Mtlo, Mult = 0x58, Multu, Div, Divu,
  Add = 0x60, Addu, Sub, Subu, And, Or, Xor, Nor, Slt = 0x6a, Sltu,
  Tge = 0x70, Tgeu, Tlt, Tltu, Teq, Tne = 0x76,
  // REGIMM, by 0x80 + rt.
  Bltz = 0x80, Bgez, Bltzl, Bgezl, Tgei = 0x88, Tgeiu, Tlti, Tltiu, Teqi, Tnei = 0x8e,
  Bltzal = 0x90, Bgezal, Bltzall, Bgezall,
  // SPECIAL2, by 0xa0 + funct.
  Madd = 0xa0, Maddu, Mul, Msub = 0xa4, Msubu, Clz = 0xc0, Clo,
}

function decode(word: number): Op {
  const opcode = word >>> 26;
  if (opcode === 0x00) return 0x40 + (word & 63);
  if (opcode === 0x01) return 0x80 + ((word >>> 16) & 31);
  return opcode === 0x1c ? 0xa0 + (word & 63) : opcode;
}

/** By `Op`: the bits that are zero in every instruction which has that number. */
const RESERVED_BITS = new Int32Array(0xe0).fill(-1);
for (const row of INSTRUCTIONS) RESERVED_BITS[decode(row.bits)] &= ~(row.bits | variableBits(row));

/** Literals, for the same reason. */
const enum Reg {
  Zero = 0,
  Ra = 31,
}

/** What an instruction does to the flow of control. */
const enum Flow {
  Next,
  /** A branch or jump, taken or not. `Cpu.branchTarget` is where it leads. */
  Branch,
  /** It changed nothing and raised an exception. */
  Fault,
  SystemCall,
  /** A transfer with no delay slot: `eret`, or a branch-likely that was not taken. */
  Skip,
}

const ERET = 0x42000018;

/** Coprocessor 0, for code that may use it. */
export interface SystemCoprocessor {
  /** Any of its instructions but `eret`. False refuses it. */
  execute(word: number): boolean;
  /** `eret`: returns the address to go on at. */
  leave(): number;
}

/** The engine that defines the machine: one instruction at a time, fetched from physical memory. */
export class Interpreter implements Engine {
  private readonly cpu: Cpu;
  private readonly registers: Int32Array;
  private readonly extensions: Extensions;

  constructor(
    private readonly machine: Machine,
    private readonly port = new MemoryPort(machine),
    private readonly system?: SystemCoprocessor,
  ) {
    this.cpu = machine.cpu;
    this.registers = machine.cpu.registers;
    this.extensions = new Extensions(machine, this.port);
  }

  run(limit: number): Stop {
    return this.runUntil(limit, false);
  }

  /** Runs as far as the next branch or jump, and lets that take effect. */
  runBlock(limit: number): Stop | undefined {
    const stop = this.runUntil(limit, true);
    return stop === 'limit' ? undefined : stop;
  }

  private runUntil(limit: number, endsAtJump: boolean): Stop {
    const { cpu, port } = this;
    const { words } = port.code;
    const { tripwires } = cpu;
    port.forgetLine();
    while (cpu.instructions < limit) {
      const { pc } = cpu;
      const physical = port.fetch(pc);
      if (physical < 0) return this.restart();
      const word = words[physical >> 2];
      const isCaught = tripwires !== undefined && tripwires.catches(word, this.registers);
      const flow = this.execute(word, pc);
      this.registers[Reg.Zero] = 0;
      if (flow === Flow.Next && !cpu.inDelaySlot) {
        cpu.instructions++;
        cpu.pc = pc + 4;
      } else {
        const stop = this.finish(flow, pc);
        if (stop !== undefined) return stop;
        if (endsAtJump && !cpu.inDelaySlot) limit = 0;
      }
      if (tripwires !== undefined && (isCaught || tripwires.code.has(cpu.pc))) return 'tripwire';
    }
    return 'limit';
  }

  /** Runs one instruction. */
  step(): Stop | undefined {
    const stop = this.run(this.cpu.instructions + 1);
    return stop === 'limit' ? undefined : stop;
  }

  /** Goes into the delay slot of the branch at `Cpu.pc`, which has been fetched and counted. */
  enterSlot(branch: number): void {
    const { cpu } = this;
    this.execute(branch, cpu.pc);
    this.registers[Reg.Zero] = 0;
    cpu.pc += 4;
    cpu.inDelaySlot = true;
  }

  /** Ends an instruction that may not lead to the next. */
  private finish(flow: Flow, pc: number): Stop | undefined {
    if (flow === Flow.Fault) return this.abandon();
    const { cpu } = this;
    cpu.instructions++;
    if (cpu.inDelaySlot) {
      cpu.inDelaySlot = false;
      if (flow !== Flow.SystemCall) return this.transfer(pc - 4);
      cpu.pc = cpu.branchTarget;
      return this.enterKernel(pc, false);
    }
    cpu.pc = pc + 4;
    if (flow === Flow.SystemCall) return this.enterKernel(pc, false);
    if (!cpu.code.delaySlots || flow === Flow.Skip) return this.transfer(pc);
    cpu.inDelaySlot = true;
    return undefined;
  }

  /** Lets the branch at `address` take effect. */
  private transfer(address: number): Stop | undefined {
    const { cpu, clock, events } = this.machine;
    cpu.pc = cpu.branchTarget;
    return cpu.pc <= address && clock.now >= events.next ? 'event' : undefined;
  }

  /** Gives up the instruction at `Cpu.pc`, which was fetched and then raised an exception. */
  abandon(): Stop {
    this.cpu.abandoned++;
    return this.restart();
  }

  /** Leaves the CPU ready to run the faulting instruction again, from its branch if it has one. */
  restart(): Stop {
    const { cpu } = this;
    const { inDelaySlot } = cpu;
    if (inDelaySlot) {
      cpu.inDelaySlot = false;
      cpu.pc -= 4;
      cpu.instructions--;
      cpu.abandoned++;
      this.registers[cpu.linkRegister] = cpu.linkSaved;
    }
    return this.enterKernel(cpu.pc, inDelaySlot);
  }

  private enterKernel(epc: number, inDelaySlot: boolean): Stop {
    const { exception } = this.machine;
    exception.epc = epc;
    exception.inDelaySlot = inDelaySlot;
    return 'exception';
  }

  // prettier-ignore
  private execute(word: number, pc: number): Flow {
    const r = this.registers;
    const rt = (word >>> 16) & 31;
    const rd = (word >>> 11) & 31;
    const s = r[(word >>> 21) & 31];
    const t = r[rt];
    const immediate = (word << 16) >> 16;
    const op = decode(word);
    if ((word & RESERVED_BITS[op]) !== 0) return this.extend(word);
    switch (op) {
      case Op.Sll: r[rd] = t << (word >>> 6); break;
      case Op.Srl: r[rd] = word & (1 << 21) ? rotate(t, word >>> 6) : t >>> (word >>> 6); break;
      case Op.Sra: r[rd] = t >> (word >>> 6); break;
      case Op.Sllv: r[rd] = t << s; break;
      case Op.Srlv: r[rd] = word & (1 << 6) ? rotate(t, s) : t >>> s; break;
      case Op.Srav: r[rd] = t >> s; break;
      case Op.Addu: r[rd] = s + t; break;
      case Op.Subu: r[rd] = s - t; break;
      case Op.And: r[rd] = s & t; break;
      case Op.Or: r[rd] = s | t; break;
      case Op.Xor: r[rd] = s ^ t; break;
      case Op.Nor: r[rd] = ~(s | t); break;
      case Op.Slt: r[rd] = s < t ? 1 : 0; break;
      case Op.Sltu: r[rd] = s >>> 0 < t >>> 0 ? 1 : 0; break;
      case Op.Movz: if (t === 0) r[rd] = s; break;
      case Op.Movn: if (t !== 0) r[rd] = s; break;
      case Op.Clz: r[rd] = Math.clz32(s); break;
      case Op.Clo: r[rd] = Math.clz32(~s); break;
      case Op.Addiu: r[rt] = s + immediate; break;
      case Op.Slti: r[rt] = s < immediate ? 1 : 0; break;
      case Op.Sltiu: r[rt] = s >>> 0 < immediate >>> 0 ? 1 : 0; break;
      case Op.Andi: r[rt] = s & (word & 0xffff); break;
      case Op.Ori: r[rt] = s | (word & 0xffff); break;
      case Op.Xori: r[rt] = s ^ (word & 0xffff); break;
      case Op.Lui: r[rt] = word << 16; break;
      case Op.Mfhi: r[rd] = r[HI]; break;
      case Op.Mflo: r[rd] = r[LO]; break;
      case Op.Mthi: r[HI] = s; break;
      case Op.Mtlo: r[LO] = s; break;
      case Op.Sync: break;
      case Op.Add: return this.writeChecked(rd, s + t, word);
      case Op.Sub: return this.writeChecked(rd, s - t, word);
      case Op.Addi: return this.writeChecked(rt, s + immediate, word);

      case Op.Mul: case Op.Mult: case Op.Multu: case Op.Madd: case Op.Maddu: case Op.Msub: case Op.Msubu:
        this.multiply(op, rd, s, t); break;
      case Op.Div: this.divide(s, t); break;
      case Op.Divu: this.divide(s >>> 0, t >>> 0); break;

      case Op.Lb: case Op.Lbu: case Op.Lwl: case Op.Lwr: return this.load(op, rt, (s + immediate) | 0, 0);
      case Op.Lh: case Op.Lhu: return this.load(op, rt, (s + immediate) | 0, 1);
      case Op.Lw: case Op.Ll: return this.load(op, rt, (s + immediate) | 0, 3);
      case Op.Sb: case Op.Swl: case Op.Swr: return this.store(op, rt, (s + immediate) | 0, 0);
      case Op.Sh: return this.store(op, rt, (s + immediate) | 0, 1);
      case Op.Sw: case Op.Sc: return this.store(op, rt, (s + immediate) | 0, 3);

      case Op.Beq: return this.branch(s === t, word, pc, Reg.Zero);
      case Op.Bne: return this.branch(s !== t, word, pc, Reg.Zero);
      case Op.Blez: return this.branch(s <= 0, word, pc, Reg.Zero);
      case Op.Bgtz: return this.branch(s > 0, word, pc, Reg.Zero);
      case Op.Bltz: return this.branch(s < 0, word, pc, Reg.Zero);
      case Op.Bgez: return this.branch(s >= 0, word, pc, Reg.Zero);
      case Op.Bltzal: return this.branch(s < 0, word, pc, Reg.Ra);
      case Op.Bgezal: return this.branch(s >= 0, word, pc, Reg.Ra);
      case Op.Beql: return this.branchLikely(s === t, word, pc, Reg.Zero);
      case Op.Bnel: return this.branchLikely(s !== t, word, pc, Reg.Zero);
      case Op.Blezl: return this.branchLikely(s <= 0, word, pc, Reg.Zero);
      case Op.Bgtzl: return this.branchLikely(s > 0, word, pc, Reg.Zero);
      case Op.Bltzl: return this.branchLikely(s < 0, word, pc, Reg.Zero);
      case Op.Bgezl: return this.branchLikely(s >= 0, word, pc, Reg.Zero);
      case Op.Bltzall: return this.branchLikely(s < 0, word, pc, Reg.Ra);
      case Op.Bgezall: return this.branchLikely(s >= 0, word, pc, Reg.Ra);
      case Op.Cop0: return this.privileged(word);
      case Op.Cop1: return ((word >>> 21) & 31) === 8 ? this.branchOnFlag(word, pc) : this.extend(word);
      case Op.J: return this.jump(jumpTarget(word, pc), word, Reg.Zero);
      case Op.Jal: return this.jump(jumpTarget(word, pc), word, Reg.Ra);
      case Op.Jr: r[LAST_JUMP] = pc; return this.jump(s, word, Reg.Zero);
      case Op.Jalr: r[LAST_JUMP] = pc; return this.jump(s, word, rd);

      case Op.Teq: return this.trapIf(s === t, word);
      case Op.Tne: return this.trapIf(s !== t, word);
      case Op.Tge: return this.trapIf(s >= t, word);
      case Op.Tlt: return this.trapIf(s < t, word);
      case Op.Tgeu: return this.trapIf(s >>> 0 >= t >>> 0, word);
      case Op.Tltu: return this.trapIf(s >>> 0 < t >>> 0, word);
      case Op.Teqi: return this.trapIf(s === immediate, word);
      case Op.Tnei: return this.trapIf(s !== immediate, word);
      case Op.Tgei: return this.trapIf(s >= immediate, word);
      case Op.Tlti: return this.trapIf(s < immediate, word);
      case Op.Tgeiu: return this.trapIf(s >>> 0 >= immediate >>> 0, word);
      case Op.Tltiu: return this.trapIf(s >>> 0 < immediate >>> 0, word);
      case Op.Break: return this.raise(ExceptionCode.Bp, word);
      case Op.Syscall: this.raise(ExceptionCode.Sys, word); return Flow.SystemCall;
      default: return this.extend(word);
    }
    return Flow.Next;
  }

  private extend(word: number): Flow {
    return this.extensions.execute(word) ? Flow.Next : Flow.Fault;
  }

  private privileged(word: number): Flow {
    const { system } = this;
    if (!system || word !== ERET) return system?.execute(word) ? Flow.Next : this.extend(word);
    const flow = this.jump(system.leave(), word, Reg.Zero);
    return flow === Flow.Branch ? Flow.Skip : flow;
  }

  private raise(code: number, word: number): Flow {
    this.machine.exception.raise(code, word);
    return Flow.Fault;
  }

  private trapIf(condition: boolean, word: number): Flow {
    return condition ? this.raise(ExceptionCode.Tr, word) : Flow.Next;
  }

  private writeChecked(register: number, value: number, word: number): Flow {
    if (value !== (value | 0)) return this.raise(ExceptionCode.Ov, word);
    this.registers[register] = value;
    return Flow.Next;
  }

  private branch(taken: boolean, word: number, pc: number, link: number): Flow {
    const target = taken ? (pc + 4 + ((word << 16) >> 14)) | 0 : this.following(pc);
    return this.jump(target, word, link);
  }

  private branchLikely(taken: boolean, word: number, pc: number, link: number): Flow {
    const flow = this.branch(taken, word, pc, link);
    return flow === Flow.Branch && !taken ? Flow.Skip : flow;
  }

  private branchOnFlag(word: number, pc: number): Flow {
    const taken = this.extensions.fpu.flagAgrees(word);
    if (word & (1 << 17)) return this.branchLikely(taken, word, pc, Reg.Zero);
    return this.branch(taken, word, pc, Reg.Zero);
  }

  private jump(target: number, word: number, link: number): Flow {
    const { cpu, registers } = this;
    // MIPS leaves a branch in a delay slot undefined.
    if (cpu.inDelaySlot) return this.raise(ExceptionCode.RI, word);
    cpu.branchTarget = target;
    cpu.linkRegister = link;
    cpu.linkSaved = registers[link];
    registers[link] = this.following(cpu.pc);
    return Flow.Branch;
  }

  /** The address after a branch and its delay slot. */
  private following(pc: number): number {
    return this.cpu.code.delaySlots ? pc + 8 : pc + 4;
  }

  // prettier-ignore
  private multiply(op: Op, rd: number, s: number, t: number): void {
    const r = this.registers;
    const low = Math.imul(s, t);
    this.machine.clock.arithmetic += this.machine.config.multiplyCycles;
    switch (op) {
      // MIPS32 leaves HI and LO undefined after mul. MARS sets them, and its programs rely on that.
      case Op.Mul: r[HI] = productHigh(s, t); r[rd] = r[LO] = low; break;
      case Op.Mult: r[HI] = productHigh(s, t); r[LO] = low; break;
      case Op.Multu: r[HI] = productHighUnsigned(s, t); r[LO] = low; break;
      case Op.Madd: addToAccumulator(r, productHigh(s, t), low); break;
      case Op.Maddu: addToAccumulator(r, productHighUnsigned(s, t), low); break;
      case Op.Msub: subtractFromAccumulator(r, productHigh(s, t), low); break;
      case Op.Msubu: subtractFromAccumulator(r, productHighUnsigned(s, t), low); break;
    }
  }

  private divide(dividend: number, divisor: number): void {
    this.machine.clock.arithmetic += this.machine.config.divideCycles;
    divide(this.registers, dividend, divisor);
  }

  // prettier-ignore
  private load(op: Op, rt: number, address: number, alignment: number): Flow {
    const physical = this.port.reach(address, alignment, 'load');
    if (physical < 0) return Flow.Fault;
    const r = this.registers;
    const word = this.port.data.words[physical >> 2];
    const shift = (physical & 3) * 8;
    switch (op) {
      case Op.Lw: r[rt] = word; break;
      case Op.Lb: r[rt] = (word << (24 - shift)) >> 24; break;
      case Op.Lbu: r[rt] = (word >>> shift) & 0xff; break;
      case Op.Lh: r[rt] = (word << (16 - shift)) >> 16; break;
      case Op.Lhu: r[rt] = (word >>> shift) & 0xffff; break;
      case Op.Lwl: r[rt] = (r[rt] & (0x00ffffff >>> shift)) | (word << (24 - shift)); break;
      case Op.Lwr: r[rt] = (r[rt] & ~(-1 >>> shift)) | (word >>> shift); break;
      case Op.Ll: r[LINK_ADDRESS] = address; r[rt] = r[LINK_VALUE] = word; break;
    }
    return Flow.Next;
  }

  // prettier-ignore
  private store(op: Op, rt: number, address: number, alignment: number): Flow {
    const physical = this.port.reach(address, alignment, 'store');
    if (physical < 0) return Flow.Fault;
    const { bytes, halves, words } = this.port.data;
    const value = this.registers[rt];
    const at = physical >> 2;
    const shift = (physical & 3) * 8;
    switch (op) {
      case Op.Sw: words[at] = value; break;
      case Op.Sb: bytes[physical] = value; break;
      case Op.Sh: halves[physical >> 1] = value; break;
      case Op.Swl: words[at] = (words[at] & ~(-1 >>> (24 - shift))) | (value >>> (24 - shift)); break;
      case Op.Swr: words[at] = (words[at] & ~(-1 << shift)) | (value << shift); break;
      case Op.Sc: this.storeConditional(rt, address, at); break;
    }
    return Flow.Next;
  }

  /** Fails only if the word has changed since `ll`, so that paging cannot alter a program's result. */
  private storeConditional(rt: number, address: number, at: number): void {
    const r = this.registers;
    const { words } = this.port.data;
    const succeeds = r[LINK_ADDRESS] !== address || r[LINK_VALUE] === words[at];
    if (succeeds) words[at] = r[rt];
    r[rt] = succeeds ? 1 : 0;
  }
}

function rotate(value: number, amount: number): number {
  return (value >>> amount) | (value << -amount);
}

function jumpTarget(word: number, pc: number): number {
  return ((pc + 4) & 0xf0000000) | ((word & 0x03ffffff) << 2);
}
