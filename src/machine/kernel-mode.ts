/**
 * The CPU in kernel mode, running a TLB handler: coprocessor 0, the TLB instructions, and addresses
 * that need no translation. It works on a copy of the registers, and all its time is translation.
 */
import { instructionOf } from '../isa/decode.js';
import { disassemble } from '../isa/disassemble.js';
import type { Image } from '../isa/image.js';
import { KERNEL_TEXT_START } from '../isa/layout.js';
import { Cop0, Reg, REGISTER_NAMES } from '../isa/registers.js';
import { kernelOffset, PAGE_DIRECTORY, PAGE_FAULT } from '../isa/tlb-handler.js';
import { hex } from '../support/format.js';
import { Clock } from './clock.js';
import { Cpu, HI, LO, REGISTER_COUNT } from './cpu.js';
import { ExceptionRegisters } from './exceptions.js';
import { destinationOf, isFloatingPoint, quietWords } from './handler-words.js';
import { Interpreter } from './interpreter.js';
import { KernelPort, Slip } from './kernel-port.js';
import type { Machine } from './machine.js';
import type { SoftwareMmu } from './software-mmu.js';

const { k0: K0, k1: K1, ra: RA } = Reg;
const JR = 0x00000008;
const ERET = 0x42000018;
const RFE = 0x42000010;
/** Index and Random hold a slot in their bits from here up, and a failed probe sets the sign. */
export const SLOT_SHIFT = 8;
export const PROBE_FAILED = 1 << 31;
/** Status is a stack of three pairs of bits: user mode, and interrupts enabled. A trap pushes it. */
const TRAPPED = 0b001100;
const USER_MODE = 0b10;

const COP0_NAMES = new Map<number, string>(Object.entries(Cop0).map(([name, n]) => [n, name]));
const WRITABLE: readonly number[] = [Cop0.Index, Cop0.EntryLo, Cop0.EntryHi, Cop0.Status, Cop0.EPC];

/** The kernel's say in what a handler does. Each method refuses by throwing a `Slip`. */
export interface Supervisor {
  /** An entry is about to be written. */
  allowEntry(entryHi: number, entryLo: number): void;
  /** A store has changed a frame's byte in the core map. */
  setBits(frame: number, byte: number): void;
}

function registerName(number: number): string {
  return number === HI ? 'HI' : number === LO ? 'LO' : `$${REGISTER_NAMES[number]}`;
}

export class KernelMode {
  /** `$k0` and `$k1` are the handler's own, and last from one trap to the next. */
  readonly cpu: Cpu;
  /** Coprocessor 0, by number. See `read`. */
  readonly system: Int32Array;
  /** What translated code keeps while it stands in for `cpu`: its instructions, and a cache's stamp. */
  readonly translated: Int32Array;
  readonly port: KernelPort;
  /** By word of `.ktext`: whether `hurry` may run it. */
  private readonly quiet: Uint8Array;
  /** Whether the last instruction was `eret`, or `jr` or its delay slot. */
  private isReturning = false;
  /** What it changed, if it was not a general register. See `effect`. */
  private target = '';
  private value = 0;
  /** The general registers, HI and LO, as they were before it. */
  private readonly before = new Int32Array(LO + 1);
  /** By register: the instruction that made it differ from the program's. */
  private readonly changedAt = new Uint32Array(LO + 1);
  /** The instruction that last set EntryHi. */
  entryHiSetAt = 0;
  private readonly clock = new Clock();
  private readonly exception = new ExceptionRegisters();
  private readonly interpreter: Interpreter;

  /** Loads `image` into the kernel's memory, which starts at the physical address `start`. */
  constructor(
    readonly machine: Machine,
    readonly mmu: SoftwareMmu,
    readonly image: Image,
    readonly start: number,
    frames: number,
    private readonly supervisor: Supervisor,
  ) {
    for (const { address, bytes } of image.kernelSegments ?? [])
      machine.memory.bytes.set(bytes, start + kernelOffset(address));
    this.system = machine.arena.take(Int32Array, 16);
    this.translated = machine.arena.take(Int32Array, 2);
    this.cpu = new Cpu(machine.arena.take(Int32Array, REGISTER_COUNT));
    this.cpu.code = { start: 0, end: 0, delaySlots: image.delaySlots, words: undefined };
    // The same machine, but for what must stay as the program's exception left it.
    const { cpu, clock, exception } = this;
    const view = Object.assign(Object.create(machine) as Machine, { cpu, clock, exception });
    this.port = new KernelPort(view, image, start, frames);
    this.quiet = quietWords(this.port, image);
    this.interpreter = new Interpreter(view, this.port, {
      execute: (word) => this.privileged(word),
      leave: () => this.popStatus(),
    });
  }

  /** The next instruction. */
  get pc(): number {
    return this.cpu.pc >>> 0;
  }

  /** The instruction that ran last. */
  get lastPc(): number {
    return this.port.lastFetch;
  }

  /** Where control has gone, once it has left the handler. */
  get destination(): 'program' | 'kernel' | undefined {
    const { pc, inDelaySlot } = this.cpu;
    if (inDelaySlot) return undefined;
    if (pc >>> 0 === PAGE_FAULT) return 'kernel';
    // The program may have been in its own `.ktext`, whose addresses are like the handler's.
    return pc >= 0 || (this.isReturning && pc === this.machine.exception.epc)
      ? 'program'
      : undefined;
  }

  /** Takes the machine's latest exception to a vector. */
  enter(vector: number): void {
    const { cpu, system, mmu, machine } = this;
    const { badAddress, cause, epc } = machine.exception;
    const [k0, k1] = [cpu.registers[K0], cpu.registers[K1]];
    cpu.registers.set(machine.cpu.registers);
    cpu.registers[K0] = k0;
    cpu.registers[K1] = k1;
    for (let number = 1; number <= LO; number++) this.before[number] = cpu.registers[number];
    cpu.pc = vector | 0;
    this.isReturning = false;
    system[Cop0.Context] = (badAddress >>> mmu.pageShift) << 2;
    system[Cop0.BadVAddr] = badAddress;
    system[Cop0.EntryHi] = mmu.entryHi;
    system[Cop0.Status] = TRAPPED;
    system[Cop0.Cause] = cause;
    system[Cop0.EPC] = epc;
    machine.memory.words[(this.start + kernelOffset(PAGE_DIRECTORY)) >> 2] = mmu.context;
  }

  /** Takes over the count of what translated code has run. */
  collect(): void {
    this.cpu.instructions += this.translated[0];
    this.translated.fill(0);
  }

  /** A register of coprocessor 0. */
  read(number: number): number {
    return number === Cop0.Random ? this.mmu.random << SLOT_SHIFT : this.system[number];
  }

  /** Runs one instruction and returns its cycles. Throws a `Slip`, which is about `lastPc`. */
  step(): number {
    const { cpu, clock, port } = this;
    const word = port.codeAt(this.pc);
    if (word === undefined) throw this.strayed();
    const started = clock.now;
    this.target = '';
    if (!cpu.inDelaySlot) this.isReturning = word === ERET || (word & ~(31 << 21)) === JR;
    if (isFloatingPoint(word)) throw new Slip('a handler may not use floating point', this.pc);
    if (this.interpreter.step() === 'exception') throw this.raised(word);
    this.notice(HI);
    this.notice(LO);
    this.notice(RA);
    this.notice((word >>> 11) & 31);
    this.notice((word >>> 16) & 31);
    port.reportBits(this.bitsChanged);
    // With no delay slots the usual return, `jr` and then `rfe`, still runs both.
    const isReturn = !this.image.delaySlots && this.destination === 'program';
    if (isReturn && this.inKernelMode && port.codeAt(this.lastPc + 4) === RFE) {
      cpu.branchTarget = cpu.pc;
      cpu.pc = (this.lastPc + 4) | 0;
      cpu.inDelaySlot = true;
    }
    const cycles = clock.now - started;
    this.machine.clock.translation += cycles;
    return cycles;
  }

  /** Tuned: runs up to `most` of the instructions that `step` would find nothing to note about. */
  hurry(most: number): number {
    const { cpu, clock, port } = this;
    if (cpu.inDelaySlot || this.quiet[(this.pc - KERNEL_TEXT_START) >> 2] !== 1) return 0;
    const started = clock.access;
    this.isReturning = false;
    port.only = this.quiet;
    this.interpreter.run(cpu.instructions + most);
    port.only = undefined;
    this.machine.clock.translation += clock.access - started;
    return clock.access - started;
  }

  /** What the last instruction changed: `$k0`, `EntryLo`, `core_map[3]`, `TLB[12]`, or nothing. */
  get effect(): { target: string; value: number } {
    const { target, value, cpu, port, lastPc } = this;
    const written = target ? 0 : destinationOf(port.codeAt(lastPc) ?? 0);
    if (written > 0) return { target: registerName(written), value: cpu.registers[written] >>> 0 };
    return { target, value: target ? value >>> 0 : 0 };
  }

  get inKernelMode(): boolean {
    return (this.system[Cop0.Status] & USER_MODE) === 0;
  }

  /** Throws if the program would find a register changed. */
  checkRegisters(): void {
    const { registers } = this.cpu;
    const own = this.machine.cpu.registers;
    for (let number = 1; number <= LO; number++) {
      if (number === K0 || number === K1 || registers[number] === own[number]) continue;
      const name = registerName(number);
      const advice =
        name === '$at'
          ? 'A pseudo-instruction, or a constant or an address that needs more than 16 bits, is built in $at: build it in $k0 or $k1'
          : `Only $k0 and $k1 are the handler's own: save ${name} in .kdata, and restore it`;
      throw new Slip(
        `this changes ${name} from ${hex(own[number])}, and the program would go on with ${hex(registers[number])}. ${advice}`,
        this.changedAt[number],
      );
    }
  }

  /** Takes note of a register that the last instruction may have changed. */
  private notice(number: number): void {
    const value = this.cpu.registers[number];
    if (value === this.before[number]) return;
    if (this.before[number] === this.machine.cpu.registers[number])
      this.changedAt[number] = this.lastPc;
    this.before[number] = value;
  }

  private readonly bitsChanged = (frame: number, byte: number): void => {
    this.target = `core_map[${frame}]`;
    this.value = byte;
    this.supervisor.setBits(frame, byte);
  };

  private strayed(): Slip {
    const ranOn = this.pc === this.lastPc + 4;
    if (ranOn && this.cpu.inDelaySlot)
      return new Slip('no instruction follows this, to fill its delay slot; add a nop');
    return new Slip(
      ranOn
        ? 'the handler does not return: no instruction follows this one. End with eret, or with j page_fault'
        : `this jumps to ${hex(this.pc)}, where the handler has no code`,
    );
  }

  private raised(word: number): Slip {
    const { name, inDelaySlot } = this.exception;
    if (name === 'Sys') return new Slip('a handler cannot make a system call');
    if (name === 'Ov') return new Slip('arithmetic overflow in the handler; use addu or addiu');
    if (name === 'RI' && inDelaySlot && instructionOf(word))
      return new Slip(
        'a branch, a jump or eret may not stand in a delay slot; put a nop before it',
      );
    return new Slip(`${disassemble(word, this.lastPc)} raises ${name} inside the handler`);
  }

  private popStatus(): number {
    const status = this.system[Cop0.Status];
    this.system[Cop0.Status] = (status & ~0b1111) | ((status >> 2) & 0b1111);
    return this.system[Cop0.EPC];
  }

  // prettier-ignore
  private privileged(word: number): boolean {
    const { system, mmu, cpu: { registers } } = this;
    const rt = (word >>> 16) & 31;
    const rd = (word >>> 11) & 31;
    switch (instructionOf(word)?.mnemonic) {
      case 'mfc0': registers[rt] = this.read(this.existing(rd)); break;
      case 'mtc0': if (WRITABLE.includes(this.existing(rd))) this.write(rd, registers[rt]); break;
      case 'rfe': this.popStatus(); break;
      case 'tlbp': {
        const slot = mmu.slotOf(system[Cop0.EntryHi]);
        this.write(Cop0.Index, slot < 0 ? PROBE_FAILED : slot << SLOT_SHIFT);
        break;
      }
      case 'tlbr': {
        const slot = this.indexedSlot();
        this.write(Cop0.EntryHi, mmu.entryHiAt(slot));
        this.write(Cop0.EntryLo, mmu.entryLoAt(slot));
        break;
      }
      case 'tlbwi': this.writeEntry(this.indexedSlot(), false); break;
      case 'tlbwr': this.writeEntry(mmu.random, true); break;
      default: return false;
    }
    return true;
  }

  private existing(number: number): number {
    if (COP0_NAMES.has(number)) return number;
    const known = [...COP0_NAMES].map(([n, name]) => `${name} ${n}`).join(', ');
    throw new Slip(`coprocessor 0 has no register ${number}; it has ${known}`);
  }

  private write(number: number, value: number): void {
    this.system[number] = value;
    if (number === Cop0.EntryHi) this.entryHiSetAt = this.lastPc;
    this.target = COP0_NAMES.get(number) ?? '';
    this.value = value;
  }

  private indexedSlot(): number {
    const index = this.system[Cop0.Index];
    const { entries } = this.mmu.tlb.config;
    if (index < 0)
      throw new Slip(
        'Index names no slot, since the last tlbp found none; a new entry needs tlbwr',
      );
    if (index >> SLOT_SHIFT < entries) return index >> SLOT_SHIFT;
    throw new Slip(`Index names slot ${index >> SLOT_SHIFT}, and the TLB has ${entries}`);
  }

  private writeEntry(slot: number, isRandom: boolean): void {
    const { mmu, system } = this;
    const [entryHi, entryLo] = [system[Cop0.EntryHi], system[Cop0.EntryLo]];
    if (entryHi >= 0) {
      this.supervisor.allowEntry(entryHi, entryLo);
      const other = mmu.slotOf(entryHi);
      if (other >= 0 && (other !== slot || isRandom)) {
        throw new Slip(
          `duplicate TLB entry: slot ${other} already has page ${hex(entryHi & ~mmu.offsetMask)}, and two matches shut a real TLB down. Find the entry with tlbp, and replace it with tlbwi`,
        );
      }
    }
    mmu.writeEntry(isRandom ? undefined : slot, entryHi, entryLo);
    this.target = `TLB[${slot}]`;
    this.value = entryLo;
  }
}
