/** The functions that all regions share: those for the accesses that miss, and the dispatcher. */
import type { Access } from '../exceptions.js';
import type { Machine } from '../machine.js';
import {
  ACCESSES,
  RecordField,
  RecordKind,
  type ReferenceLog,
  TRANSLATION_SHIFT,
} from '../reference-log.js';
import { reachAndLog, resume, TICKS } from './accesses.js';
import {
  ADDRESS,
  cacheSearch,
  EXTRA,
  PHYSICAL,
  SEARCH_LOCALS,
  SITE,
  TIME,
} from './cache-search.js';
import { type HostFunction, instantiate } from './module.js';
import type { Runtime } from './runtime.js';
import { ENTRY_SITE, SITE_SHIFT } from './sites.js';
import { tableLoad, tlbFill } from './tlb-fill.js';
import { ARENA, Callee, delay, Local, LOCAL_TYPES, read, Word, write } from './variables.js';
import {
  block,
  call,
  callByIndex,
  type Code,
  get,
  i32,
  jump,
  jumpIf,
  load,
  loop,
  NOTHING,
  returnWith,
  seldom,
  set,
  store,
  tee,
  type WasmFunction,
  when,
} from './wasm.js';

/** An entry has its region's index in the table above these bits, and its block's number in them. */
export const BLOCK_BITS = 10;

/** The numbers of the functions that the module imports, and then of its own. */
const [HOST_REACH, HOST_FLOAT, TABLE_LOAD, FILL] = Array(4).keys();

export interface SlowPaths {
  /** By `Callee`. */
  readonly callees: readonly HostFunction[];
  /** Runs regions, starting at an entry's address, and returns the address at which it stopped. */
  readonly dispatch: HostFunction;
  readonly table: WebAssembly.Table;
}

export function slowPaths(machine: Machine, runtime: Runtime): SlowPaths {
  const { arena } = machine;
  const callees = instantiate(arena, { functions: [runtime.reach, runtime.calculate] }, [
    tableLoad(machine, runtime),
    tlbFill(machine, runtime, { hostReach: HOST_REACH, tableLoad: TABLE_LOAD }),
    ...ACCESSES.map((access) => miss(machine, runtime, access)),
    // Each module that imported the host's own function would have to compile a wrapper for it.
    { parameters: 1, locals: [], body: call(HOST_FLOAT, get(0)) },
  ]).slice(FILL - HOST_FLOAT + Callee.fetch);
  const table = new WebAssembly.Table({ element: 'anyfunc', initial: 1 });
  const [dispatch] = instantiate(arena, { functions: callees, table }, [
    dispatcher(machine, runtime.log),
  ]);
  return { callees, dispatch, table };
}

/** Takes an address, a stamp and a site. Returns the address in the arena, or 0 to give up. */
function miss({ mmu, caches }: Machine, { log, masks }: Runtime, access: Access): WasmFunction {
  const address = get(ADDRESS);
  const site = i32.shrU(get(SITE), SITE_SHIFT);
  const hits = access === 'store' ? mmu.tlb.storable : mmu.tlb.loadable;
  const giveUp = [write(Word.site, site), returnWith(0)];
  const fill = call(FILL, address, get(TIME), i32.or(i32.shl(site, 2), RecordKind[access]));
  const body = [
    when(seldom(i32.and(i32.and(address, get(SITE)), 2 ** SITE_SHIFT - 1)), giveUp),
    when(i32.eqz(tee(PHYSICAL, load.word(hits, i32.shl(i32.shrU(address, mmu.pageShift), 2)))), [
      log ? set(EXTRA, read(Word.translation)) : NOTHING,
      when(seldom(i32.eqz(tee(PHYSICAL, fill))), giveUp),
      log ? noteTranslation(log, i32.sub(read(Word.translation), get(EXTRA))) : NOTHING,
      set(EXTRA, 0),
    ]),
    set(PHYSICAL, i32.add(get(PHYSICAL), i32.and(address, mmu.offsetMask))),
    cacheSearch(access === 'fetch' ? caches.instructions : caches.data, masks),
    delay(get(EXTRA)),
    get(PHYSICAL),
  ];
  return { parameters: 3, locals: SEARCH_LOCALS, body };
}

function noteTranslation({ words }: ReferenceLog, cycles: Code): Code {
  const summary = words.subarray(RecordField.summary);
  const cursor = read(Word.cursor);
  const both = i32.or(load.word(summary, cursor), i32.shl(cycles, TRANSLATION_SHIFT));
  return store.word(summary, cursor, both);
}

/**
 * Goes from region to region without the host. Regions return here, and do not call one another,
 * because V8 keeps a copy of a table for each module that imports it.
 */
function dispatcher(machine: Machine, log: ReferenceLog | undefined): WasmFunction {
  const [PC, ENTRY] = [Local.at, Local.target];
  const offset = tee(ENTRY, i32.sub(get(PC), read(Word.codeStart)));
  const entry = load.word(ARENA, i32.add(get(ENTRY), read(Word.entries)));
  const stopIf = (condition: Code): Code => jumpIf(seldom(condition), 'give up');
  const fetch = { access: 'fetch', address: get(PC), alignment: 0, ticks: 0 } as const;
  const run = loop(
    'next',
    // Rotated, an unaligned address is out of range too.
    stopIf(i32.geU(i32.rotr(offset, 2), read(Word.codeLength))),
    stopIf(i32.le(tee(ENTRY, entry), 0)),
    write(Word.from, 0),
    reachAndLog(machine, log, { ...fetch, site: ENTRY_SITE }),
    set(
      PC,
      callByIndex(i32.shrU(get(ENTRY), BLOCK_BITS), i32.and(get(ENTRY), 2 ** BLOCK_BITS - 1)),
    ),
    resume(log),
    stopIf(i32.ge(TICKS, read(Word.deadline))),
    jump('next'),
  );
  return {
    parameters: 1,
    locals: LOCAL_TYPES,
    body: [resume(log), block('give up', run), get(PC)],
  };
}
