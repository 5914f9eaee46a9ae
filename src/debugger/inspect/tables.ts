/** The machine's and the kernel's tables as rows of text, for both front ends. */
import { REGISTER_NAMES } from '../../isa/registers.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { Frame } from '../../kernel/records/page.js';
import { NONE, type Page } from '../../kernel/records/page.js';
import type { Process } from '../../kernel/records/process.js';
import { HI, LO } from '../../machine/cpu.js';
import { TlbFlag } from '../../machine/tlb.js';
import { formatCount, hex } from '../../support/format.js';
import { modeServing } from './handler.js';
import { pcOf, registersOf } from './memory.js';
import { entryLetters, nameAt, whereaboutsOf } from './translation.js';

export interface Table {
  readonly heading: readonly string[];
  /** The first cell tells a row from the others. */
  readonly rows: readonly (readonly string[])[];
  /** How many rows there are, with those left out. */
  readonly total: number;
}

/** Which rows of a table to make. */
export interface Range {
  readonly first: number;
  readonly count: number;
}

export function table<T>(
  heading: string[],
  items: readonly T[],
  range: Range,
  row: (item: T) => string[],
): Table {
  const rows = items.slice(range.first, range.first + range.count).map(row);
  return { heading, rows, total: items.length };
}

function bit(isSet: boolean | number): string {
  return isSet ? '1' : '0';
}

export function pageNumber(kernel: Kernel, address: number): string {
  return hex(address >>> kernel.hardware.mmu.pageShift, 5);
}

/** A page's number, its name, and the processes that map it. */
export function identify(kernel: Kernel, page: Page): [number: string, name: string, pids: string] {
  const first = page.mappings.at(0);
  if (!first) return ['-', page.store?.name ?? '', '-'];
  const name = nameAt(kernel.processes.byPid(first.space.pid), first.address);
  const pids = page.mappings
    .slice(0, 4)
    .map(({ space }) => space.pid)
    .join(',');
  return [pageNumber(kernel, first.address), name, page.mappings.length > 4 ? `${pids},…` : pids];
}

/** Where each hand points: one under global replacement, one a process under local. */
export function handsOf(kernel: Kernel): number[] {
  return kernel.shares.sets().flatMap(({ policy }) => policy.hand ?? []);
}

export function registerValues(kernel: Kernel, process: Process): [name: string, value: number][] {
  const registers = registersOf(kernel, process);
  return [
    ...REGISTER_NAMES.map((name, number): [string, number] => [name, registers[number]]),
    ['hi', registers[HI]],
    ['lo', registers[LO]],
    ['pc', (modeServing(kernel, process)?.pc ?? pcOf(kernel, process)) | 0],
  ];
}

export function tlbTable(kernel: Kernel, range: Range): Table {
  const entries = kernel.hardware.mmu.tlb.entries();
  return table(['Slot', 'Page', 'ASID', 'Frame', 'Allows'], entries, range, (entry) => {
    const allows = entry.flags & TlbFlag.writable ? 'read, write' : 'read';
    const { slot, page, asid, frame, flags } = entry;
    return [
      `${slot}`,
      hex(page, 5),
      `${asid}`,
      `${frame}`,
      flags & TlbFlag.valid ? allows : 'nothing',
    ];
  });
}

/** Where a page is, for a column. */
export function briefly(page: Page): string {
  return whereaboutsOf(page).replace(/^in (the )?/, '');
}

/** The pages that a process has touched. */
export function pageTable(kernel: Kernel, process: Process, range: Range): Table {
  const mappings = [...process.space.mappings.values()].sort((a, b) => a.address - b.address);
  return table(['Page', 'Name', 'Entry', 'Bits', 'Where'], mappings, range, (mapping) => [
    pageNumber(kernel, mapping.address),
    nameAt(process, mapping.address),
    hex(mapping.entry),
    entryLetters(mapping.entry),
    briefly(mapping.page),
  ]);
}

export function regionTable({ space }: Process, range: Range): Table {
  return table(['Start', 'End', 'Kind', 'Allows', 'Source'], space.regions, range, (region) => [
    hex(region.start),
    hex(region.end),
    region.kind,
    `${region.readable ? 'r' : '-'}${region.writable ? 'w' : '-'}${region.shared ? ' shared' : ''}`,
    region.store?.name ?? '',
  ]);
}

/** The frames that have ever been used. They fill in order, so all later ones are free. */
export function frameTable(kernel: Kernel, range: Range): Table {
  const hands = handsOf(kernel);
  const heading = ['Frame', 'State', 'Page', 'Name', 'Pid', 'Use', 'Dirty', ''];
  return table(heading, kernel.coreMap.frames, range, (frame: Frame) => [
    `${frame.number}`,
    frame.state,
    ...(frame.page ? identify(kernel, frame.page) : ['-', '', '-']),
    bit(kernel.bits.isUsed(frame)),
    bit(kernel.bits.isDirty(frame)),
    hands.includes(frame.number) ? '<- hand' : '',
  ]);
}

/** In the order of their slots. */
export function swappedPages(kernel: Kernel): Page[] {
  const pages = new Set<Page>();
  if (kernel.swap.inUse === 0) return [];
  for (const { space } of kernel.processes.living) {
    for (const { page } of space.mappings.values()) if (page.slot !== NONE) pages.add(page);
  }
  return [...pages].sort((a, b) => a.slot - b.slot);
}

export type SwapCopy = 'the only one' | 'also in memory' | 'stale' | 'being read' | 'being written';

export function copyInSwap(kernel: Kernel, { frame, busy }: Page): SwapCopy {
  if (busy) return frame?.state === 'reading' ? 'being read' : 'being written';
  if (!frame) return 'the only one';
  return kernel.bits.isDirty(frame) ? 'stale' : 'also in memory';
}

/** Here `first` is a slot's number. */
export function swapTable(kernel: Kernel, { first, count }: Range): Table {
  const pages = swappedPages(kernel);
  const range = { first: pages.filter(({ slot }) => slot < first).length, count };
  return table(['Slot', 'Page', 'Name', 'Pid', 'Copy'], pages, range, (page) => [
    `${page.slot}`,
    ...identify(kernel, page),
    copyInSwap(kernel, page),
  ]);
}

export function diskTable(kernel: Kernel, range: Range): Table {
  const requests = [...kernel.hardware.disk.queue.entries()];
  return table(['Turn', 'Request', 'Block', 'Frames'], requests, range, ([turn, request]) => {
    const { direction, block, frames } = request;
    return [
      turn === 0 ? 'now' : `+${turn}`,
      direction,
      block < kernel.swap.slots ? `swap slot ${block}` : `file block ${block - kernel.swap.slots}`,
      frames.slice(0, 4).join(',') + (frames.length > 4 ? `,… (${frames.length})` : ''),
    ];
  });
}

export function stateOf({ state, termination }: Process): string {
  if (state !== 'ended' || !termination) return state;
  return termination.kill
    ? `killed (${termination.kill.reason})`
    : `exited ${termination.exitCode}`;
}

export function processTable(kernel: Kernel, range: Range): Table {
  const { processes, scheduler } = kernel;
  const heading = ['Pid', 'Program', 'State', 'Instructions', 'Faults'];
  return table(heading, processes.all, range, (process) => [
    `${process.pid}`,
    process.program.image.name,
    stateOf(process),
    formatCount(
      process === scheduler.current ? scheduler.instructionsOf(process) : process.instructions,
    ),
    formatCount(Object.values(process.faults).reduce((sum, count) => sum + count)),
  ]);
}
