/**
 * The interpreter's second half: release 2's bit fields, and coprocessor 1 with its moves, loads
 * and stores. None of them changes the flow of control.
 */
import { instructionOf, needsPrivilege } from '../isa/decode.js';
import { F0, FLOAT_CONTROL, REFUSED_MODE_AT, SPLIT_AT, SPLIT_WORD, THREAD_POINTER } from './cpu.js';
import { ExceptionCode } from './exceptions.js';
import { FCSR, MODES_OF_2008, readControl, trapping, writeControl } from './float/control.js';
import { floatCost, Fpu } from './float/fpu.js';
import type { Machine } from './machine.js';
import type { MemoryPort } from './memory-port.js';

/** The register of `rdhwr` that a C library keeps its thread's data by. */
export const USER_LOCAL = 29;

export class Extensions {
  readonly fpu: Fpu;
  private readonly registers: Int32Array;

  constructor(
    private readonly machine: Machine,
    private readonly port: MemoryPort,
  ) {
    this.fpu = new Fpu(machine.cpu);
    this.registers = machine.cpu.registers;
  }

  /** Runs any word that the interpreter does not know itself. False if it raised an exception. */
  // prettier-ignore
  execute(word: number): boolean {
    const { registers: r, fpu } = this;
    const rt = (word >>> 16) & 31;
    const rd = (word >>> 11) & 31;
    const shift = (word >>> 6) & 31;
    const s = r[(word >>> 21) & 31];
    const t = r[rt];
    const offset = (word << 16) >> 16;
    const mnemonic = instructionOf(word)?.mnemonic;
    switch (mnemonic) {
      case 'lwc1': return this.transfer('load', s + offset, rt, 1);
      case 'ldc1': return this.transfer('load', s + offset, rt, 2);
      case 'swc1': return this.transfer('store', s + offset, rt, 1);
      case 'sdc1': return this.transfer('store', s + offset, rt, 2);
      case 'lwxc1': return this.transfer('load', s + t, shift, 1);
      case 'ldxc1': return this.transfer('load', s + t, shift, 2);
      case 'swxc1': return this.transfer('store', s + t, rd, 1);
      case 'sdxc1': return this.transfer('store', s + t, rd, 2);
      case 'mfc1': r[rt] = r[F0 + rd]; break;
      case 'mtc1': r[F0 + rd] = t; break;
      case 'mfhc1': r[rt] = r[F0 + rd + 1]; break;
      case 'mthc1': r[F0 + rd + 1] = t; break;
      case 'cfc1': return this.assign(rt, readControl(r[FLOAT_CONTROL], rd), word);
      case 'ctc1':
        if (rd === FCSR && t & MODES_OF_2008) r[REFUSED_MODE_AT] = this.machine.cpu.pc;
        if (!this.assign(FLOAT_CONTROL, writeControl(r[FLOAT_CONTROL], rd, t), word)) return false;
        return trapping(r[FLOAT_CONTROL]) === 0 || this.raise(ExceptionCode.FPE, word);
      case 'movf': case 'movt': if (fpu.flagAgrees(word)) r[rd] = s; break;
      case 'movf.s': case 'movt.s': case 'movf.d': case 'movt.d': if (fpu.flagAgrees(word)) fpu.move(word); break;
      case 'movz.s': case 'movz.d': if (t === 0) fpu.move(word); break;
      case 'movn.s': case 'movn.d': if (t !== 0) fpu.move(word); break;

      case 'ext': r[rt] = (s >>> shift) & (-1 >>> (31 - rd)); break;
      case 'ins': r[rt] = t ^ ((t ^ (s << shift)) & (-1 >>> (31 - rd)) & (-1 << shift)); break;
      case 'wsbh': r[rd] = ((t & 0x00ff00ff) << 8) | ((t >>> 8) & 0x00ff00ff); break;
      case 'seb': r[rd] = (t << 24) >> 24; break;
      case 'seh': r[rd] = (t << 16) >> 16; break;
      case 'rdhwr': return this.assign(rt, this.hardwareRegister(rd), word);
      case 'pref': case 'prefx': case 'synci': break;
      default:
        if (word >>> 26 === 0x10 || mnemonic === undefined) return this.refuse(word);
        if (!fpu.calculate(word)) return this.raise(ExceptionCode.FPE, word);
        this.machine.clock.arithmetic += floatCost(word, this.machine.config.floatCycles);
    }
    return true;
  }

  private raise(code: number, word: number): false {
    this.machine.exception.raise(code, word);
    return false;
  }

  private refuse(word: number): false {
    return this.raise(needsPrivilege(word) ? ExceptionCode.CpU : ExceptionCode.RI, word);
  }

  /** An undefined `value` comes from a register that does not exist. */
  private assign(register: number, value: number | undefined, word: number): boolean {
    if (value === undefined) return this.refuse(word);
    this.registers[register] = value;
    return true;
  }

  /** The CPU's number, the step for `synci` (none is needed), the cycle count and its unit. */
  private hardwareRegister(number: number): number | undefined {
    if (number === USER_LOCAL) return this.registers[THREAD_POINTER];
    return [0, 0, this.machine.clock.now, 1].at(number);
  }

  /** Loads or stores `count` floating-point registers. */
  private transfer(access: 'load' | 'store', sum: number, first: number, count: number): boolean {
    const address = sum | 0;
    if (count === 2 && (address & 7) === 4 && this.machine.cpu.code.dialect !== 'mars')
      return this.transferInHalves(access, address, F0 + first);
    return this.transferAligned(access, address, F0 + first, count);
  }

  private transferAligned(
    access: 'load' | 'store',
    address: number,
    register: number,
    count: number,
  ): boolean {
    const physical = this.port.reach(address, 4 * count - 1, access);
    if (physical < 0) return false;
    const { words } = this.port.data;
    for (let index = 0; index < count; index++) {
      if (access === 'load') this.registers[register + index] = words[(physical >> 2) + index];
      else words[(physical >> 2) + index] = this.registers[register + index];
    }
    return true;
  }

  /**
   * SPIM lets a double lie at any multiple of 4, so its halves may be in two pages. After a fault
   * on the second, the instruction goes on from there, and so never needs both pages at once.
   */
  private transferInHalves(access: 'load' | 'store', address: number, register: number): boolean {
    const r = this.registers;
    if (r[SPLIT_AT] !== address) {
      if (!this.transferAligned(access, address, access === 'load' ? SPLIT_WORD : register, 1))
        return false;
      r[SPLIT_AT] = address;
    }
    if (!this.transferAligned(access, (address + 4) | 0, register + 1, 1)) return false;
    if (access === 'load') r[register] = r[SPLIT_WORD];
    r[SPLIT_AT] = 0;
    return true;
  }
}
