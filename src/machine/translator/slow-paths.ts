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
import {
  ADDRESS,
  cacheSearch,
  EXTRA,
  PHYSICAL,
  SEARCH_LOCALS,
  SITE,
  TIME,
} from './cache-search.js';
import { dispatcher, elsewhere } from './links.js';
import { type HostFunction, instantiate } from './module.js';
import type { Runtime } from './runtime.js';
import { SITE_SHIFT } from './sites.js';
import { tableLoad, tlbFill } from './tlb-fill.js';
import { Callee, delay, read, Word, write } from './variables.js';
import {
  call,
  type Code,
  get,
  i32,
  load,
  NOTHING,
  returnWith,
  seldom,
  set,
  store,
  tee,
  type WasmFunction,
  when,
} from './wasm.js';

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
  const [dispatch, untranslated] = instantiate(arena, { functions: [], table }, [
    dispatcher(),
    elsewhere(),
  ]);
  table.set(0, untranslated);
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
