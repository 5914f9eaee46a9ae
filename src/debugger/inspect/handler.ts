/** A TLB handler in assembly, as a debugger shows it. */
import type { Image } from '../../isa/image.js';
import { Cop0 } from '../../isa/registers.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Process } from '../../kernel/records/process.js';
import { ExceptionCode } from '../../machine/exceptions.js';
import { type KernelMode, SLOT_SHIFT } from '../../machine/kernel-mode.js';
import { frameOf } from '../../machine/page-table-format.js';
import { EntryLo } from '../../machine/software-mmu.js';
import { hex } from '../../support/format.js';

export interface CoprocessorRegister {
  readonly name: string;
  readonly bits: number;
  /** What the bits say. It may be empty. */
  readonly meaning: string;
}

export interface HandlerView {
  readonly image: Image;
  /** Its next instruction. */
  readonly pc: number;
  readonly registers: readonly CoprocessorRegister[];
}

function causeName(cause: number): string {
  const code = (cause >> 2) & 31;
  const [name] = Object.entries(ExceptionCode).find(([, each]) => each === code) ?? [];
  return `code ${code}, ${name}${cause < 0 ? ', in a delay slot' : ''}`;
}

/** Coprocessor 0, as the handler has it now or last left it. Empty if there is no handler. */
export function systemRegisters({ handler }: Kernel): CoprocessorRegister[] {
  if (!handler) return [];
  const { mode } = handler;
  const { mmu } = mode;
  const meanings: Partial<Record<string, (bits: number) => string>> = {
    Index: (bits) => (bits < 0 ? 'no match' : `slot ${bits >> SLOT_SHIFT}`),
    Random: (bits) => `slot ${bits >> SLOT_SHIFT}`,
    EntryLo: (bits) =>
      `frame ${frameOf(bits)}, ${bits & EntryLo.valid ? 'valid' : 'invalid'}, ${bits & EntryLo.dirty ? 'writable' : 'read-only'}`,
    Context: (bits) => `4 times page number ${hex(bits >>> 2, 5)}`,
    EntryHi: (bits) => `page ${hex(bits & ~mmu.offsetMask)}, id ${mmu.asidIn(bits)}`,
    Status: () => (mode.inKernelMode ? 'kernel mode' : 'user mode'),
    Cause: causeName,
  };
  return Object.entries(Cop0).map(([name, number]) => {
    const bits = mode.read(number);
    return { name, bits, meaning: meanings[name]?.(bits) ?? '' };
  });
}

/** The CPU's state in the handler, while it runs for this process, or for any if none is given. */
export function modeServing({ handler }: Kernel, process?: Process): KernelMode | undefined {
  return handler?.serving && (!process || handler.serving === process) ? handler.mode : undefined;
}

/** Undefined unless the CPU is in the handler. */
export function handlerView(kernel: Kernel): HandlerView | undefined {
  const mode = modeServing(kernel);
  return mode && { image: mode.image, pc: mode.pc, registers: systemRegisters(kernel) };
}
