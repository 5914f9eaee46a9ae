/** A process's registers and memory, read without a fault, a TLB lookup or a cycle. */
import { peekPaged } from '../../instruments/peek.js';
import { dataReference } from '../../isa/decode.js';
import { type Image, segmentAt } from '../../isa/image.js';
import { USER_END } from '../../isa/layout.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Process } from '../../kernel/records/process.js';
import type { Access } from '../../machine/exceptions.js';
import { modeServing } from './handler.js';

export { pageAt } from '../../instruments/peek.js';

export interface Reference {
  readonly address: number;
  readonly access: Access;
}

/** While the TLB handler runs for the process, these are the handler's. */
export function registersOf(kernel: Kernel, process: Process): Int32Array {
  const mode = modeServing(kernel, process);
  if (mode) return mode.cpu.registers;
  return kernel.scheduler.loaded === process ? kernel.hardware.cpu.registers : process.registers;
}

/** The instruction that a process will run next. */
export function pcOf(kernel: Kernel, process: Process): number {
  return (kernel.scheduler.loaded === process ? kernel.hardware.cpu.pc : process.pc) >>> 0;
}

/** The instruction that a process is at: while the kernel works for it, the one that trapped. */
export function placeOf(kernel: Kernel, process: Process): number {
  return process.task || process.exiting ? process.trapPc >>> 0 : pcOf(kernel, process);
}

/** As `placeOf`, but while the TLB handler runs for the process, the handler's next instruction. */
export function cursorOf(kernel: Kernel, process: Process): number {
  return modeServing(kernel, process)?.pc ?? placeOf(kernel, process);
}

/** Whose address this is: the program's, or the TLB handler's. In doubt, that of the one that is running. */
export function imageAt(kernel: Kernel, process: Process, address: number): Image {
  const { image } = process.program;
  const isOwn = address < USER_END || (segmentAt(image, address) && !modeServing(kernel, process));
  return isOwn ? image : (kernel.handler?.mode.image ?? image);
}

/** The piece of `.ktext` or of a library that holds an address, or else the program's code. */
export function codeAround(
  kernel: Kernel,
  process: Process,
  address: number,
): { start: number; end: number } {
  const { program, space } = process;
  const region = space.regionAt(address);
  if (region?.executable) return region;
  const image = imageAt(kernel, process, address);
  const segment = address >= USER_END ? segmentAt(image, address) : undefined;
  if (!segment?.executable) return program.code;
  return { start: segment.address, end: segment.address + segment.size };
}

/** The aligned word around an address, in paged memory or a handler's. Undefined outside them all. */
export function peekWord(kernel: Kernel, process: Process, address: number): number | undefined {
  if (imageAt(kernel, process, address) !== process.program.image)
    return kernel.handler?.mode.port.peek(address);
  return peekPaged(kernel, process, address) ?? process.handler?.wordAt(address);
}

export function peekByte(kernel: Kernel, process: Process, address: number): number | undefined {
  const word = peekWord(kernel, process, address);
  return word === undefined ? undefined : (word >>> ((address & 3) * 8)) & 0xff;
}

/** The access that matters most to the next instruction: its load or store, once it can be fetched. */
export function nextReference(kernel: Kernel, process: Process): Reference {
  const pc = placeOf(kernel, process);
  const data = dataReference(peekWord(kernel, process, pc) ?? 0, registersOf(kernel, process));
  const isFetched = process.space.mappingAt(pc)?.mapped ?? process.handler?.hasCodeAt(pc);
  return data && isFetched ? data : { address: pc, access: 'fetch' };
}
