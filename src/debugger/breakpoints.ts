import type { Image } from '../isa/image.js';
import { MISS_VECTOR } from '../isa/tlb-handler.js';
import type { SystemEvent } from '../kernel/ground/events.js';
import type { FaultKind } from '../kernel/ground/statistics.js';
import { modeServing } from './inspect/handler.js';
import { Tripwires } from '../machine/tripwires.js';
import { peekWord } from './inspect/memory.js';
import type { Goal, Run } from './run.js';

function onEvent(matches: (event: SystemEvent) => boolean): () => Goal {
  return () => ({ onEvent: matches });
}

/** A fault's kind is known only as it ends, so that is where these stop. */
function onFault(kind: FaultKind): () => Goal {
  return onEvent((event) => event.type === 'fault' && event.kind === kind);
}

function isTlbMiss(event: SystemEvent): boolean {
  // A handler in assembly is stopped at its start, to be stepped through.
  if (event.type === 'vector') return event.vector === MISS_VECTOR;
  if (event.type === 'refill') return !event.handler;
  return event.type === 'walk' && event.outcome !== 'set-dirty';
}

/** The events that a breakpoint can wait for. */
export const EVENT_GOALS = {
  // A walk does not stop the CPU, so the run must go an instruction at a time.
  'tlb-miss': (): Goal => ({ onEvent: isTlbMiss, atMoment: () => false }),
  handler: onEvent(({ type }) => type === 'vector'),
  fault: (run: Run): Goal => ({ onEvent: () => run.journal.faultBegan }),
  major: onFault('major'),
  'zero-fill': onFault('zeroFill'),
  'copy-on-write': onFault('copyOnWrite'),
  minor: onFault('minor'),
  'use-bit': onFault('useBit'),
  'dirty-bit': onFault('dirtyBit'),
  eviction: onEvent(({ type }) => type === 'evict'),
  'write-back': onEvent((event) => event.type === 'disk-request' && event.direction === 'write'),
  'disk-interrupt': onEvent(({ type }) => type === 'disk-interrupt'),
  switch: onEvent((event) => event.type === 'run' && event.switched),
  exit: onEvent(({ type }) => type === 'exit'),
} as const;

export type EventName = keyof typeof EVENT_GOALS;
export const EVENT_NAMES = Object.keys(EVENT_GOALS) as EventName[];

export type Breakpoint =
  | { readonly kind: 'code'; readonly image: Image; readonly addresses: readonly number[] }
  | { readonly kind: 'watch'; readonly pid: number; readonly address: number }
  | { readonly kind: 'event'; readonly name: EventName };

export interface BreakpointGoal extends Goal {
  /** For a watched word that has changed. */
  change?: { readonly from: number; readonly to: number };
}

function watch(run: Run, pid: number, address: number): BreakpointGoal {
  const read = (): number | undefined => {
    const process = run.kernel.processes.all.at(pid - 1);
    return process && !process.exiting ? peekWord(run.kernel, process, address) : undefined;
  };
  // A double may start in the word before.
  const storesUnder = (mask: number): Tripwires => {
    const all = new Set([address & mask, (address - 4) & mask]);
    return new Tripwires(
      new Set(),
      [...all].map((bits) => ({ mask, bits })),
    );
  };
  const [here, inAnyPage] = [-8, run.kernel.config.pageSize - 8].map(storesUnder);
  let value = read();
  return {
    // A page that is not the process's own may be mapped at other addresses too.
    tripwires: () =>
      run.kernel.processes.all.at(pid - 1)?.space.regionAt(address)?.store ? inAnyPage : here,
    atMoment() {
      const [from, to] = [value, (value = read())];
      if (from === to || from === undefined || to === undefined) return false;
      this.change = { from, to };
      return true;
    },
  };
}

export function breakpointGoal(run: Run, breakpoint: Breakpoint): BreakpointGoal {
  if (breakpoint.kind === 'event') return EVENT_GOALS[breakpoint.name](run);
  if (breakpoint.kind === 'watch') return watch(run, breakpoint.pid, breakpoint.address);
  const { cpu } = run.kernel.hardware;
  const { image, addresses } = breakpoint;
  if (image === run.kernel.handler?.mode.image)
    return { atMoment: () => addresses.includes(modeServing(run.kernel)?.pc ?? -1) };
  const tripwires = new Tripwires(new Set(addresses.map((address) => address | 0)), []);
  return {
    tripwires: () => tripwires,
    atMoment: () => addresses.includes(cpu.pc >>> 0) && run.arriving?.program.image === image,
  };
}

/**
 * Where a line's code starts, or that of the next line with any. A line in a macro or in a file
 * that is included twice may start in several places.
 */
export function addressesOfLine(image: Image, file: number, line: number): number[] {
  const next = image.lines.reduce(
    (least, entry) =>
      entry.file === file && entry.line >= line ? Math.min(least, entry.line) : least,
    Infinity,
  );
  const isIt = (index: number): boolean =>
    image.lines[index]?.file === file && image.lines[index].line === next;
  return image.lines.filter((_, i) => isIt(i) && !isIt(i - 1)).map(({ address }) => address);
}
