/**
 * The commonest TLB misses again, as WebAssembly: `WalkingMmu.fill` when the second level has the
 * entry, and on a software-loaded TLB the trap, the kernel's refill and the restart.
 */
import { FRAME_DIRTY, FRAME_USED } from '../../isa/tlb-handler.js';
import { FIRST_MIX, SECOND_MIX, WEYL_STEP } from '../../support/random.js';
import { MEMORY_START } from '../arena.js';
import type { Machine } from '../machine.js';
import { DIRECTORY_SHIFT, Pte, TABLE_ALIGNMENT } from '../page-table-format.js';
import type { SecondLevelTlb } from '../second-level-tlb.js';
import { ASID_COUNT, type Tlb, TlbFlag } from '../tlb.js';
import { WalkingMmu } from '../walking-mmu.js';
import * as search from './cache-search.js';
import {
  ADDRESS,
  BASE,
  BITS,
  COST,
  ENTRY,
  entryHas,
  FILL_VARIABLES,
  FLAGS,
  FRAME,
  giveUpIf,
  IS_FETCH,
  IS_STORE,
  OLD_PAGE,
  PAGE,
  SITE,
  SLOT,
  TIME,
  WAY,
  WHERE,
  WRITE,
} from './fill-variables.js';
import { HANDLER_VARIABLES, HandlerFill } from './handler-fill.js';
import type { Runtime } from './runtime.js';
import { SITE_BYTES, SiteFlag } from './sites.js';
import { ARENA, delay, increase, NO_ASID, read, Word, write } from './variables.js';
import {
  block,
  call,
  type Code,
  get,
  I32,
  i32,
  i64,
  jump,
  load,
  loop,
  NOTHING,
  returnWith,
  select,
  set,
  store,
  tee,
  type Value,
  type WasmFunction,
  when,
} from './wasm.js';

const times4 = (local: number): Code => i32.shl(get(local), 2);

/** The numbers of the functions that `tlbFill` calls. */
type Helpers = Readonly<Record<'hostReach' | 'tableLoad', number>>;

/** Takes and returns what `Runtime.reach` does, and calls that for the other cases. */
export function tlbFill(machine: Machine, runtime: Runtime, helpers: Helpers): WasmFunction {
  const { mmu } = machine;
  const { tlb, pageShift } = mmu;
  let find: Code | undefined;
  if (mmu instanceof WalkingMmu) find = mmu.second && fromSecondLevel(mmu, mmu.second);
  else find = refill(machine, runtime, helpers);
  const codePage = i32.shrU(load.word(runtime.sites.words, get(SITE)), pageShift);
  const quickly = [
    set(PAGE, i32.shrU(get(ADDRESS), pageShift)),
    set(SLOT, i32.shl(load.word(tlb.hand, 0), 2)),
    set(OLD_PAGE, load.word(tlb.pages, get(SLOT))),
    set(SITE, i32.mul(i32.shrU(get(WHERE), 2), SITE_BYTES)),
    giveUpIf(i32.or(load.word(tlb.slots, times4(PAGE)), i32.eq(read(Word.asid), NO_ASID))),
    giveUpIf(i32.and(i32.eq(get(OLD_PAGE), codePage), i32.eqz(IS_FETCH))),
    find ?? jump('host'),
    insert(tlb, pageShift),
    increase(Word.fills, 1),
    increase(Word.fetchFills, IS_FETCH),
    increase(Word.translation, get(COST)),
    delay(get(COST)),
    returnWith(get(BASE)),
  ];
  const body = [
    block('host', quickly),
    call(helpers.hostReach, get(ADDRESS), get(TIME), get(WHERE)),
  ];
  const variables = FILL_VARIABLES + (runtime.refills?.handler ? HANDLER_VARIABLES : 0);
  return { parameters: 3, locals: Array(variables - 3).fill(I32), body };
}

/** This and `refill` set `ENTRY`, `FLAGS` and `COST`, or give up having changed nothing. */
function fromSecondLevel(mmu: WalkingMmu, second: SecondLevelTlb): Code {
  const { keys, entries, setMask, ways } = second;
  const key = i32.add(i32.mul(get(PAGE), ASID_COUNT), read(Word.asid));
  const first = i32.mul(i32.and(get(PAGE), setMask), ways * 4);
  const dirty = mmu.keepsBits ? select(TlbFlag.dirty, 0, entryHas(Pte.dirty)) : TlbFlag.dirty;
  const writing = select(i32.or(TlbFlag.writable, dirty), 0, entryHas(Pte.writable));
  return [
    set(WAY, first),
    loop(
      'next way',
      when(i32.ne(load.word(keys, get(WAY)), key), [
        giveUpIf(i32.eq(tee(WAY, i32.add(get(WAY), 4)), i32.add(first, ways * 4))),
        jump('next way'),
      ]),
    ),
    set(ENTRY, load.word(entries, get(WAY))),
    set(FLAGS, i32.or(TlbFlag.valid, writing)),
    giveUpIf(i32.and(IS_STORE, i32.eqz(i32.and(get(FLAGS), TlbFlag.dirty)))),
    set(COST, mmu.tlb.config.l2Latency),
  ];
}

/** For a page that is marked used already. The instruction is abandoned, and its branch with it. */
function refill(machine: Machine, { refills, sites }: Runtime, helpers: Helpers): Code | undefined {
  const { mmu, caches, frameBits, config } = machine;
  if (!refills || caches.fetchesShareCache) return undefined;
  const flags = load.word(sites.words.subarray(1), get(SITE));
  const inDelaySlot = i32.ne(i32.and(flags, SiteFlag.inDelaySlot), 0);
  const inDirectory = i32.add(
    i32.add(read(Word.directory), MEMORY_START),
    i32.shl(i32.shrU(get(ADDRESS), DIRECTORY_SHIFT), 2),
  );
  const inTable = i32.add(
    i32.add(entryHas(-TABLE_ALIGNMENT), MEMORY_START),
    i32.shl(i32.and(get(PAGE), 2 ** (DIRECTORY_SHIFT - mmu.pageShift) - 1), 2),
  );
  const readEntry = (address: Code): Code => [
    set(ENTRY, load.word(ARENA, address)),
    giveUpIf(i32.eqz(entryHas(Pte.present))),
  ];
  const timed = (address: Code, before: number): Code =>
    call(helpers.tableLoad, address, i32.sub(get(TIME), before), 0);
  const builtIn = [
    store.byte(frameBits, FRAME, tee(BITS, i32.or(get(BITS), i32.mul(IS_STORE, FRAME_DIRTY)))),
    set(FLAGS, select(WRITE, 0, i32.and(get(BITS), FRAME_DIRTY))),
    set(FLAGS, i32.or(TlbFlag.valid, select(get(FLAGS), 0, entryHas(Pte.writable)))),
    set(COST, refills.cycles),
    config.tlb.timedWalks
      ? [
          set(COST, i32.add(get(COST), i32.add(timed(inDirectory, 2), timed(get(WAY), 1)))),
          increase(Word.tableLoads, 2),
        ]
      : NOTHING,
  ];
  const pc = select(get(ADDRESS), load.word(sites.words, get(SITE)), IS_FETCH);
  const abandoned = select(0, i32.add(inDelaySlot, 1), IS_FETCH);
  return [
    giveUpIf(i32.or(i32.lt(get(ADDRESS), 0), i32.and(flags, SiteFlag.apart))),
    readEntry(inDirectory),
    readEntry(tee(WAY, inTable)),
    giveUpIf(i32.and(IS_STORE, i32.eqz(entryHas(Pte.writable)))),
    giveUpIf(i32.eqz(i32.and(tee(BITS, load.byteU(frameBits, FRAME)), FRAME_USED))),
    refills.handler
      ? new HandlerFill(refills.handler, { pc, inDelaySlot }, helpers.tableLoad).code()
      : builtIn,
    increase(Word.abandoned, tee(BITS, abandoned)),
    delay(i32.mul(get(BITS), caches.instructions.usualLatency)),
    write(Word.missAddress, get(ADDRESS)),
    write(Word.missWhere, get(WHERE)),
  ];
}

/** Takes an address in the arena and a stamp, and returns the cycles that a load from there takes. */
export function tableLoad({ caches }: Machine, { masks }: Runtime): WasmFunction {
  const body = [
    set(search.PHYSICAL, get(search.ADDRESS)),
    search.cacheSearch(caches.data, masks),
    i32.add(get(search.EXTRA), caches.data.usualLatency),
  ];
  return { parameters: 3, locals: search.SEARCH_LOCALS, body };
}

/** `Tlb.insert` */
function insert(tlb: Tlb, pageShift: number): Code {
  const slotPlus1 = i32.add(i32.shrU(get(SLOT), 2), 1);
  const mirror = (page: number, slot: Value, loadable: Value, storable: Value): Code => [
    store.word(tlb.slots, times4(page), slot),
    store.word(tlb.loadable, times4(page), loadable),
    store.word(tlb.storable, times4(page), storable),
  ];
  return [
    when(
      i32.ge(get(OLD_PAGE), 0),
      when(i32.eq(load.word(tlb.slots, times4(OLD_PAGE)), slotPlus1), mirror(OLD_PAGE, 0, 0, 0)),
    ),
    store.word(tlb.pages, get(SLOT), get(PAGE)),
    store.word(tlb.asids, get(SLOT), read(Word.asid)),
    store.word(tlb.frames, get(SLOT), FRAME),
    store.word(tlb.flags, get(SLOT), get(FLAGS)),
    set(BASE, i32.add(i32.shl(FRAME, pageShift), MEMORY_START)),
    mirror(PAGE, slotPlus1, get(BASE), select(get(BASE), 0, i32.and(get(FLAGS), TlbFlag.dirty))),
    tlb.random ? randomVictim(tlb) : store.word(tlb.hand, 0, load.word(tlb.newer, get(SLOT))),
  ];
}

/** `Random.below` */
function randomVictim({ config: { entries, wired }, hand }: Tlb): Code {
  const folded = (shift: number): Code => i32.xor(get(BITS), i32.shrU(get(BITS), shift));
  const scaled = i64.mul(i64.extendU(folded(16)), i64.constant(entries - wired));
  return [
    write(Word.random, tee(BITS, i32.add(read(Word.random), WEYL_STEP))),
    set(BITS, i32.mul(folded(16), FIRST_MIX)),
    set(BITS, i32.mul(folded(13), SECOND_MIX)),
    store.word(hand, 0, i32.add(i32.wrap(i64.shrU(scaled, i64.constant(32))), wired)),
  ];
}
