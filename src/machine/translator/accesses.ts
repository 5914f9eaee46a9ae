/** `MemoryPort` again, as WebAssembly: the translation and timing of fetches, loads and stores. */
import { MEMORY_START } from '../arena.js';
import type { Machine } from '../machine.js';
import type { CachePath } from '../memory-hierarchy.js';
import { cacheSearch } from './cache-search.js';
import type { MemoryAccess } from './meaning.js';
import type { Runtime } from './runtime.js';
import { tlbFill } from './tlb-fill.js';
import { Callee, increase, Local } from './variables.js';
import {
  call,
  type Code,
  get,
  i32,
  i64,
  load,
  set,
  type Value,
  type WasmFunction,
  when,
} from './wasm.js';

export function slowPaths({ mmu, caches }: Machine, runtime: Runtime): WasmFunction[] {
  return [
    tlbFill(mmu, runtime, Callee.hostReach),
    cacheSearch(caches.instructions, runtime.masks),
    cacheSearch(caches.data, runtime.masks),
  ];
}

/** A fetch from the address in `Local.target`, about which nothing is known. */
export function firstFetch(machine: Machine, giveUp: Code): Code {
  const { mmu, caches } = machine;
  const target = get(Local.target);
  const physical = i32.add(get(Local.codeFrame), i32.and(target, mmu.offsetMask));
  return [
    findCodeFrame(machine, target, giveUp),
    time(caches.instructions, Callee.searchCode, physical),
  ];
}

/** A fetch, as far as the one before it leaves anything to find out. */
export function nextFetch(
  machine: Machine,
  pc: number,
  previous: number,
  giveUp: () => Code,
): Code {
  const { mmu, caches } = machine;
  const path = caches.instructions;
  const differs = (shift: number): boolean => pc >>> shift !== previous >>> shift;
  const physical = i32.add(get(Local.codeFrame), pc & mmu.offsetMask);
  // In a small enough cache, the offset in the page decides the set.
  const setIsKnown = (path.first?.setMask ?? 0) <= mmu.offsetMask >> path.lineShift;
  return [
    differs(mmu.pageShift) ? findCodeFrame(machine, pc, giveUp()) : [],
    differs(path.lineShift) || caches.fetchesShareCache
      ? time(path, Callee.searchCode, physical, setIsKnown ? pc >>> path.lineShift : undefined)
      : [],
  ];
}

/** A load or a store by the instruction at `pc`. */
export function dataAccess(machine: Machine, access: MemoryAccess, pc: number, giveUp: Code): Code {
  const { pageShift, offsetMask, tlb } = machine.mmu;
  const { kind, address, alignment, move } = access;
  const virtual = get(Local.virtual);
  const physical = get(Local.physical);
  return [
    set(Local.virtual, address),
    alignment === 0 ? [] : when(i32.and(virtual, alignment), giveUp),
    set(Local.physical, lookUp(kind === 'load' ? tlb.loadable : tlb.storable, virtual, pageShift)),
    when(
      physical,
      set(Local.physical, i32.add(i32.add(physical, i32.and(virtual, offsetMask)), -MEMORY_START)),
      [
        set(
          Local.physical,
          call(Callee.reach, virtual, kind === 'store' ? 1 : 0, pc >>> pageShift),
        ),
        when(i32.lt(physical, 0), giveUp),
      ],
    ),
    // Moving the data first lets the host wait for it while it searches the caches.
    move(machine.memory.bytes),
    time(machine.caches.data, Callee.searchData, physical),
  ];
}

function lookUp(hits: Int32Array, address: Value, pageShift: number): Code {
  return load.word(hits, i32.shl(i32.shrU(address, pageShift), 2));
}

function findCodeFrame({ mmu }: Machine, pc: Value, giveUp: Code): Code {
  return [
    set(Local.codeFrame, i32.sub(lookUp(mmu.tlb.loadable, pc, mmu.pageShift), MEMORY_START)),
    when(i32.lt(get(Local.codeFrame), 0), giveUp),
  ];
}

/** Adds what the access costs beyond the usual. `inSameSet` is any line of its first-level set. */
function time(path: CachePath, search: number, physical: Code, inSameSet?: number): Code {
  if (path.first === undefined) return [];
  const { tags, setMask, ways } = path.first;
  const line = get(Local.line);
  const newest = load.word(tags, i32.mul(i32.and(inSameSet ?? line, setMask), ways * 4));
  return [
    set(Local.line, i32.shrU(physical, path.lineShift)),
    when(i32.ne(newest, line), increase(Local.spent, i64.extend(call(search, line)))),
  ];
}
