import { type Image, sourceLineAt } from '../../../isa/image.js';
import { Cop0 } from '../../../isa/registers.js';
import { GENERAL_VECTOR, MISS_VECTOR, USUAL_PAGE_SIZE } from '../../../isa/tlb-handler.js';
import { ExceptionCode } from '../../../machine/exceptions.js';
import { KernelMode } from '../../../machine/kernel-mode.js';
import { Slip } from '../../../machine/kernel-port.js';
import type { Machine } from '../../../machine/machine.js';
import { frameOf, Pte } from '../../../machine/page-table-format.js';
import { EntryLo, SoftwareMmu } from '../../../machine/software-mmu.js';
import type { RefillLicence } from '../../../machine/translator/runtime.js';
import { invariant, PagewalkError } from '../../../support/errors.js';
import { formatCount, formatSize, hex } from '../../../support/format.js';
import type { KernelConfig } from '../../ground/config.js';
import type { EventLog } from '../../ground/event-log.js';
import type { Refill } from '../../ground/events.js';
import type { Hardware } from '../../ground/hardware.js';
import type { Statistics } from '../../ground/statistics.js';
import type { Faults } from '../../pager/fault.js';
import type { Refills } from '../../pager/refill.js';
import type { CoreMap } from '../../records/core-map.js';
import type { Process } from '../../records/process.js';
import type { Console } from '../../services/console.js';
import type { PageBits } from '../../services/page-bits.js';
import type { Scheduler } from '../../services/scheduler.js';
import { Rules } from './rules.js';
import { SecondMisses } from './second-misses.js';

const MOST_INSTRUCTIONS = 100_000;

interface Parts {
  readonly config: Pick<
    KernelConfig,
    'costs' | 'pageSize' | 'dirtyBit' | 'frames' | 'pinnedFrames' | 'handlerStart'
  >;
  readonly hardware: Pick<Hardware, 'clock' | 'cpu' | 'exception' | 'mmu'>;
  readonly log: EventLog;
  readonly stats: Statistics;
  readonly coreMap: CoreMap;
  readonly bits: PageBits;
  readonly console: Console;
  readonly scheduler: Scheduler;
  readonly faults: Faults;
  readonly refills: Refills;
}

export interface HandlerSetup {
  /** All of the machine, since the handler runs on its CPU. */
  readonly machine: Machine;
  readonly image: Image;
  readonly hasGeneralVector: boolean;
  readonly usesPageSize: boolean;
  /** Whether a forgotten bit ends the run. Otherwise it gets a warning. */
  readonly check: boolean;
}

/** A trap that the handler is in the middle of. */
interface Trap {
  readonly process: Process;
  readonly wasUsed: boolean;
  readonly entryHi: number;
  /** How many instructions the handler had run before it. */
  readonly firstInstruction: number;
  cycles: number;
}

/** A TLB handler in assembly, in place of `pager/refill.ts`. The CPU runs it, and nothing interrupts it. */
export class OwnHandler {
  readonly mode: KernelMode;
  readonly secondMisses: SecondMisses;
  /** Hears of each instruction, more cheaply than by events. */
  onStep: ((pc: number, cycles: number) => void) | undefined = undefined;
  private trap: Trap | undefined = undefined;
  private readonly rules: Rules;

  constructor(
    private readonly parts: Parts,
    private readonly setup: HandlerSetup,
  ) {
    const { config, coreMap } = parts;
    const { machine, image } = setup;
    const { mmu } = machine;
    invariant(mmu instanceof SoftwareMmu, 'a handler runs on the mips MMU');
    const frames = config.frames + config.pinnedFrames;
    this.rules = new Rules(mmu, coreMap, () => this.mode.lastPc);
    this.mode = new KernelMode(machine, mmu, image, config.handlerStart, frames, this.rules);
    this.secondMisses = new SecondMisses(parts);
  }

  /** The process that it is running for. */
  get serving(): Process | undefined {
    return this.trap?.process;
  }

  /**
   * Whether the kernel should leave a page that it touches out of the TLB. A system call's access
   * loads an entry as the built-in scheme does, unless the handler has no code for Mod traps.
   */
  get loadsNextEntry(): boolean {
    return !this.trap && (this.secondMisses.due || !this.setup.hasGeneralVector);
  }

  /** Tuned: lets translated code run the handler for a plain miss, while nobody listens. */
  get licence(): RefillLicence {
    const { refills, stats } = this.parts;
    const { mode } = this;
    const builtIn = refills.licence;
    return {
      ...builtIn,
      handler: mode,
      holds: () => builtIn.holds() && !this.onStep,
      count(runs, cycles, pc) {
        builtIn.count(runs, cycles, pc);
        stats.handlerRuns += runs;
        stats.handlerCycles += cycles;
        mode.collect();
      },
    };
  }

  /** Starts on the exception that `process` has just taken. False if that is the kernel's. */
  enter(process: Process): boolean {
    const { hardware, log, stats } = this.parts;
    const { refill, code, badAddress: address, access, pc, epc, cause } = hardware.exception;
    if (!refill && !(this.setup.hasGeneralVector && code <= ExceptionCode.TLBS)) return false;
    const vector = refill ? MISS_VECTOR : GENERAL_VECTOR;
    const { entryHi } = this.mode.mmu;
    const wasUsed = this.isUsed(process);
    this.trap = {
      process,
      wasUsed,
      entryHi,
      firstInstruction: this.mode.cpu.instructions,
      cycles: 0,
    };
    this.rules.begin(process.space);
    this.mode.enter(vector);
    stats.handlerRuns++;
    if (!log.hearsMisses) return true;
    const exception = hardware.exception.name;
    log.emit({ type: 'vector', pc, address, access, exception, vector, epc, cause, entryHi });
    return true;
  }

  /** Runs to its end, or one instruction if anyone must hear of each. Once it has ended, says who goes on. */
  advance(): 'program' | 'kernel' | undefined {
    const { trap, mode } = this;
    if (!trap) return undefined;
    try {
      do this.step(trap);
      while (!mode.destination && !this.parts.log.hearsMisses);
      return mode.destination && this.leave(trap, mode.destination);
    } catch (thrown) {
      throw thrown instanceof Slip ? this.failure(thrown, trap.process) : thrown;
    }
  }

  /** For an instruction that traps for ever. */
  neverGetsThrough(process: Process, traps: number): PagewalkError {
    const { access, badAddress } = this.parts.hardware.exception;
    const { mmu } = this.mode;
    const written = [...this.rules.written];
    const [page, at] = written.at(-1) ?? [];
    const slot = mmu.slotOf(mmu.entryHi);
    let why = 'Each entry that this writes replaces another that the same instruction needs';
    if (page === undefined) why = 'The handler ends here without having written a TLB entry';
    else if (slot >= 0 && mmu.entryLoAt(slot) & EntryLo.valid)
      why = 'This leaves D, the permission to store, clear in its entry';
    else if (slot >= 0) why = 'This leaves V clear in its entry';
    else if (page !== (this.mode.system[Cop0.BadVAddr] & ~mmu.offsetMask))
      why = `This writes an entry for page ${hex(page)} instead`;
    const what = `the ${access} at ${hex(badAddress)} never gets through: its instruction has trapped ${formatCount(traps)} times in a row. ${why}`;
    return this.failure(new Slip(what, at), process);
  }

  private step(trap: Trap): void {
    const { log, stats } = this.parts;
    const { mode } = this;
    const left = MOST_INSTRUCTIONS - (mode.cpu.instructions - trap.firstInstruction);
    if (left <= 0) {
      throw new Slip(
        `the handler does not return: it has run ${formatCount(MOST_INSTRUCTIONS)} instructions for one trap, and is still looping here`,
      );
    }
    const cycles = (!log.hearsMisses && !this.onStep && mode.hurry(left)) || mode.step();
    trap.cycles += cycles;
    stats.handlerCycles += cycles;
    this.onStep?.(mode.lastPc, cycles);
    if (log.hearsMisses) log.emit({ type: 'handler', at: mode.lastPc, cycles, ...mode.effect });
  }

  private leave(trap: Trap, destination: 'program' | 'kernel'): 'program' | 'kernel' {
    const { config, console } = this.parts;
    if (destination === 'program') this.checkReturn(trap);
    this.mode.checkRegisters();
    this.rules.settleBits();
    for (const [bit, slip] of this.rules.forgottenBits()) {
      if (bit === 'dirty' && !config.dirtyBit) continue;
      if (this.setup.check) throw slip;
      console.warnOnce(`${bit} bit`, `${this.place(slip)}: ${slip.what}`);
    }
    const isDone = destination === 'program' || this.refillForIt(trap);
    this.trap = undefined;
    this.count(trap, isDone, destination);
    return isDone ? 'program' : 'kernel';
  }

  private checkReturn({ process, entryHi }: Trap): void {
    const { mode } = this;
    const { epc } = this.parts.hardware.exception;
    if (mode.cpu.pc !== epc) {
      throw new Slip(
        `this returns to ${hex(mode.pc)}, but the instruction at ${hex(epc)} has not run yet. Return to EPC as the trap left it, so that it starts again`,
      );
    }
    if (mode.inKernelMode)
      throw new Slip(
        'this returns with the CPU still in kernel mode; follow jr with rfe, or use eret',
      );
    const asid = mode.mmu.asidIn(mode.system[Cop0.EntryHi]);
    if (asid === mode.mmu.asidIn(entryHi)) return;
    throw new Slip(
      `wrong address space: this leaves the id ${asid} in EntryHi, and process ${process.pid} has ${process.space.asid}. Restore EntryHi before the return`,
      mode.entryHiSetAt,
    );
  }

  /** A miss that was handed over though its page is present is no page fault: the kernel refills. */
  private refillForIt(trap: Trap): boolean {
    const { bits, config, console, hardware } = this.parts;
    const { refill, badAddress, access } = hardware.exception;
    const mapping = trap.process.space.mappingAt(badAddress);
    if (!refill || !mapping?.allows(access)) return false;
    console.warnOnce(
      'needless page_fault',
      `${this.place({})}: this hands over a miss on ${hex(badAddress)}, though the page is present and allows the ${access}. The kernel refills such misses, at the cost of a full trap.${this.pageSizeHint}`,
    );
    const cycles = config.costs.trapEntry + config.costs.setBit + config.costs.trapReturn;
    hardware.clock.translation += cycles;
    trap.cycles += cycles;
    bits.tracking.touch(mapping, access);
    return true;
  }

  /** A Mod trap that the handler ends is a dirty-bit trap, and any trap that sets the use bit is a use-bit one. */
  private count(trap: Trap, isDone: boolean, to: 'program' | 'kernel'): void {
    const { hardware, log, stats } = this.parts;
    const { refill, code, pc, badAddress: address, access } = hardware.exception;
    const { process, entryHi, cycles } = trap;
    const firstUse = isDone && !trap.wasUsed && this.isUsed(process);
    const kind =
      isDone && code === ExceptionCode.Mod ? 'dirtyBit' : firstUse ? 'useBit' : undefined;
    if (refill) stats.countRefill(process, address, cycles, firstUse);
    else if (kind) {
      stats.countFault(process, address, kind, cycles);
      stats.handlerTrapCycles += cycles;
    }
    if (!log.active) return;
    const { mmu } = this.mode;
    const outcome: Refill = !isDone ? 'fault' : firstUse ? 'first-use' : 'loaded';
    const instructions = this.mode.cpu.instructions - trap.firstInstruction;
    const slot = mmu.slotOf(entryHi);
    const entryLo = slot < 0 ? 0 : mmu.entryLoAt(slot) >>> 0;
    const end = { pc, address, access, outcome, entryHi, entryLo, slot, cycles };
    log.emit({ type: refill ? 'refill' : 'rewrite', ...end, handler: { instructions, to } });
    if (kind) log.emit({ type: 'fault', pc, address, access, kind, cycles });
  }

  /** The use bit of the page that trapped. */
  private isUsed({ space }: Process): boolean {
    const { coreMap, hardware } = this.parts;
    const entry = space.table.entry(hardware.exception.badAddress);
    return (entry & Pte.present) !== 0 && coreMap.frame(frameOf(entry)).used;
  }

  private get pageSizeHint(): string {
    const { pageSize } = this.parts.config;
    if (pageSize === USUAL_PAGE_SIZE || this.setup.usesPageSize) return '';
    return ` Here pages are ${formatSize(pageSize)}, and the handler uses neither PAGE_SHIFT nor PAGE_SIZE.`;
  }

  private place({ at = this.mode.lastPc }: Pick<Slip, 'at'>): string {
    const source = sourceLineAt(this.mode.image, at);
    return source ? `${source.file}:${source.line}` : hex(at);
  }

  private failure(slip: Slip, { pid, program }: Process): PagewalkError {
    const { refill, name, access, badAddress, pc } = this.parts.hardware.exception;
    const line = sourceLineAt(this.mode.image, slip.at ?? this.mode.lastPc)?.text ?? '';
    const source = sourceLineAt(program.image, pc);
    const from = source ? `${source.file}:${source.line}` : hex(pc);
    return new PagewalkError(
      'data',
      `${this.place(slip)}: ${slip.what}\n    ${line}\nThe trap was ${name}${refill ? ', a miss,' : ''} on the ${access} at ${hex(badAddress)}, from ${from} in process ${pid}.${this.pageSizeHint}`,
    );
  }
}
