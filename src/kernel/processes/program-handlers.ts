import { DEVICES_START } from '../../isa/layout.js';
import { SPLIT_AT } from '../../machine/cpu.js';
import { ExceptionCode } from '../../machine/exceptions.js';
import { HANDLER_VECTOR, ProgramHandler } from '../../machine/program-handler.js';
import type { Hardware } from '../ground/hardware.js';
import type { Meter } from '../ground/meter.js';
import { type KillReason, Termination } from '../ground/task.js';
import type { UserMemory } from '../pager/user-memory.js';
import type { Process } from '../records/process.js';
import { fatalException, trapCode } from '../services/diagnosis.js';
import type { Lifecycle } from './lifecycle.js';

/** SPIM's codes for an address where there is nothing. */
const BUS_ERROR = { fetch: 6, load: 7, store: 7 } as const;

/** A pseudo-instruction traps with these for an overflow and a zero divisor, where both tools `break`. */
const CHECKS = [6, 7];

interface Parts {
  readonly hardware: Pick<Hardware, 'cpu' | 'exception'>;
  readonly meter: Meter;
  readonly userMemory: UserMemory;
  readonly lifecycle: Lifecycle;
}

/** Whether the process entered the kernel from its `.ktext`, or by running off the end of that. */
function isInHandler({ handler, trapPc }: Process): boolean {
  return handler !== undefined && (handler.hasCodeAt(trapPc) || handler.hasCodeAt(trapPc - 4));
}

/** A program's own `.ktext 0x80000180` hears of the exceptions that would otherwise kill it. */
export class ProgramHandlers {
  constructor(private readonly parts: Parts) {
    parts.lifecycle.onSpawn.add((process) => {
      const { kernelSegments } = process.program.image;
      process.handler = kernelSegments && new ProgramHandler(kernelSegments);
    });
    parts.userMemory.unpaged = ({ handler }, address, access) =>
      handler?.bytesFrom(address, access === 'store');
  }

  /** Sends the CPU to the process's handler, if the exception that it has just taken is for that. */
  deliver(process: Process): boolean {
    const { hardware, meter } = this.parts;
    const code = this.listens(process) ? this.codeFor(process) : undefined;
    if (code === undefined) return false;
    const { epc, inDelaySlot, badAddress } = hardware.exception;
    meter.charge('systemCalls', 'trapEntry');
    this.enter(process, code, epc, inDelaySlot, badAddress);
    return true;
  }

  /** An exception in a system call. The call must return at once. With no handler, it kills. */
  raiseInCall(process: Process, cause: string, reason: KillReason = 'trap'): void {
    if (!this.listens(process)) throw Termination.kill(reason, cause);
    this.enter(process, ExceptionCode.Sys, process.trapPc, false, 0);
  }

  /** Says so if it was the handler that died. */
  locate(process: Process, termination: Termination): Termination {
    if (!isInHandler(process)) return termination;
    return termination.retold((cause) => `in the exception handler: ${cause}`);
  }

  private listens(process: Process): boolean {
    return process.handler?.hasCodeAt(HANDLER_VECTOR) === true && !isInHandler(process);
  }

  /** The code that SPIM or MARS would give. Paging, system calls and ends have none. */
  private codeFor(process: Process): number | undefined {
    const { hardware } = this.parts;
    const { name, code, badAddress, access, instruction } = hardware.exception;
    if (name === 'Sys' || name === 'CpU') return undefined;
    if (name === 'Tr' && CHECKS.includes(trapCode(instruction))) return ExceptionCode.Bp;
    if (code > ExceptionCode.AdES) return code;
    if (badAddress >= DEVICES_START) return undefined;
    if (code >= ExceptionCode.AdEL) {
      const { kill } = fatalException(process, hardware);
      if (kill?.address === undefined) return undefined;
      if (kill.reason === 'bus-error') return code;
    } else {
      const region = process.space.regionAt(badAddress);
      if (access === 'store' ? region?.writable : region?.readable) return undefined;
    }
    if (process.program.image.dialect === 'spim') return BUS_ERROR[access];
    return access === 'store' ? ExceptionCode.AdES : ExceptionCode.AdEL;
  }

  private enter({ handler }: Process, ...exception: Parameters<ProgramHandler['enter']>): void {
    const { cpu } = this.parts.hardware;
    handler?.enter(...exception);
    cpu.registers[SPLIT_AT] = 0;
    cpu.pc = HANDLER_VECTOR | 0;
  }
}
