/** A process's registers and memory, read without a fault, a TLB lookup or a cycle. */
import { dataReference } from '../../isa/decode.js';
import { type Image, segmentAt } from '../../isa/image.js';
import { USER_END } from '../../isa/layout.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Region } from '../../kernel/records/region.js';
import { NONE, Page } from '../../kernel/records/page.js';
import type { Process } from '../../kernel/records/process.js';
import type { Access } from '../../machine/exceptions.js';
import { modeServing } from './handler.js';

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

/** The piece of `.ktext` that holds an address, or else the program's code. */
export function codeAround(
  kernel: Kernel,
  process: Process,
  address: number,
): { start: number; end: number } {
  const { program } = process;
  const image = imageAt(kernel, process, address);
  const segment = address >= USER_END ? segmentAt(image, address) : undefined;
  if (!segment?.executable) return program.code;
  return { start: segment.address, end: segment.address + segment.size };
}

/** The page at an address, or a stand-in for the one that its first touch would find. */
export function pageAt(
  { space }: Process,
  address: number,
  region: Region,
  pageSize: number,
): Page {
  const touched = space.mappingAt(address)?.page;
  const { store } = region;
  if (touched || !store) return touched ?? space.firstContents(address, region);
  const index = Math.floor((address - region.origin) / pageSize);
  return store.pages.get(index) ?? new Page(store.blockOf(index), store, index);
}

/** The aligned word around an address, wherever its page is. Undefined outside every region. */
export function peekWord(kernel: Kernel, process: Process, address: number): number | undefined {
  const { memory, disk } = kernel.hardware;
  const { pageSize } = kernel.config;
  const region = process.space.regionAt(address);
  if (imageAt(kernel, process, address) !== process.program.image)
    return kernel.handler?.mode.port.peek(address);
  if (!region) return process.handler?.wordAt(address);
  const { frame, block } = pageAt(process, address, region, pageSize);
  const offset = address & (pageSize - 4);
  if (frame && frame.state !== 'reading')
    return memory.words[(frame.number * pageSize + offset) / 4];
  if (block === NONE) return 0;
  // A page names only a block that has been written, so this creates none.
  const bytes = disk.block(block);
  return new DataView(bytes.buffer, bytes.byteOffset).getInt32(offset, true);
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
