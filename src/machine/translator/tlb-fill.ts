/** The commonest case of `WalkingMmu.fill` again, as WebAssembly: a hit in the second level. */
import { MEMORY_START } from '../arena.js';
import type { Mmu } from '../mmu.js';
import { FRAME_SHIFT, Pte } from '../page-table-format.js';
import type { SecondLevelTlb } from '../second-level-tlb.js';
import { ASID_COUNT, type Tlb, TlbFlag } from '../tlb.js';
import { WalkingMmu } from '../walking-mmu.js';
import { type Runtime, Word } from './runtime.js';
import {
  block,
  call,
  type Code,
  get,
  I32,
  i32,
  jump,
  load,
  loop,
  returnWith,
  select,
  set,
  store,
  type Value,
  type WasmFunction,
  when,
} from './wasm.js';

/** `SLOT` and `WAY` are offsets in bytes. */
const [ADDRESS, IS_STORE, CODE_PAGE, PAGE, ASID, SLOT, OLD_PAGE, WAY, ENTRY, FLAGS, BASE] =
  Array(11).keys();

const times4 = (local: number): Code => i32.shl(get(local), 2);
const giveUpIf = (condition: Code): Code => when(condition, jump('host'));

/** Does what `Runtime.reach` does. For the other cases it calls that, as function `hostReach`. */
export function tlbFill(mmu: Mmu, runtime: Runtime, hostReach: number): WasmFunction {
  const isQuick = mmu instanceof WalkingMmu && mmu.tlb.config.replacement === 'fifo';
  const body = [
    isQuick && mmu.second ? block('host', fill(mmu, mmu.second, runtime)) : [],
    call(hostReach, get(ADDRESS), get(IS_STORE), get(CODE_PAGE)),
  ];
  return { parameters: 3, locals: Array(BASE - CODE_PAGE).fill(I32), body };
}

function fill(mmu: WalkingMmu, second: SecondLevelTlb, { words }: Runtime): Code {
  const { tlb, pageShift, offsetMask } = mmu;
  const entryHas = (bit: number): Code => i32.and(get(ENTRY), bit);
  const dirty = mmu.keepsBits ? select(TlbFlag.dirty, 0, entryHas(Pte.dirty)) : TlbFlag.dirty;
  const writing = select(i32.or(TlbFlag.writable, dirty), 0, entryHas(Pte.writable));
  const allowance = load.word(words, Word.allowance * 4);
  const { l2Latency } = tlb.config;
  return [
    set(PAGE, i32.shrU(get(ADDRESS), pageShift)),
    set(ASID, load.word(words, Word.asid * 4)),
    set(SLOT, i32.shl(load.word(tlb.hand, 0), 2)),
    set(OLD_PAGE, load.word(tlb.pages, get(SLOT))),
    giveUpIf(load.word(tlb.slots, times4(PAGE))),
    giveUpIf(i32.eq(get(OLD_PAGE), get(CODE_PAGE))),
    findEntry(second),
    set(FLAGS, i32.or(TlbFlag.valid, writing)),
    giveUpIf(select(get(IS_STORE), 0, i32.eqz(i32.and(get(FLAGS), TlbFlag.dirty)))),
    insert(tlb, pageShift),
    store.word(words, Word.fills * 4, i32.add(load.word(words, Word.fills * 4), 1)),
    store.word(
      words,
      Word.allowance * 4,
      select(i32.sub(allowance, l2Latency), 0, i32.gt(allowance, l2Latency)),
    ),
    returnWith(i32.add(i32.and(get(ADDRESS), offsetMask), i32.sub(get(BASE), MEMORY_START))),
  ];
}

/** `SecondLevelTlb.find` */
function findEntry({ keys, entries, setMask, ways }: SecondLevelTlb): Code {
  const key = i32.add(i32.mul(get(PAGE), ASID_COUNT), get(ASID));
  const first = i32.mul(i32.and(get(PAGE), setMask), ways * 4);
  return [
    set(WAY, first),
    loop(
      'next way',
      when(i32.ne(load.word(keys, get(WAY)), key), [
        set(WAY, i32.add(get(WAY), 4)),
        giveUpIf(i32.eq(get(WAY), i32.add(first, ways * 4))),
        jump('next way'),
      ]),
    ),
    set(ENTRY, load.word(entries, get(WAY))),
  ];
}

/** `Tlb.insert` */
function insert(tlb: Tlb, pageShift: number): Code {
  const frame = i32.shrU(get(ENTRY), FRAME_SHIFT);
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
    store.word(tlb.asids, get(SLOT), get(ASID)),
    store.word(tlb.frames, get(SLOT), frame),
    store.word(tlb.flags, get(SLOT), get(FLAGS)),
    set(BASE, i32.add(i32.shl(frame, pageShift), MEMORY_START)),
    mirror(PAGE, slotPlus1, get(BASE), select(get(BASE), 0, i32.and(get(FLAGS), TlbFlag.dirty))),
    store.word(tlb.hand, 0, load.word(tlb.newer, get(SLOT))),
  ];
}
