/**
 * `MemoryPort` again, as WebAssembly, for an access that hits in the TLB and the first cache.
 *
 * One test covers it. A page that is not in the TLB gives an address below `MEMORY_START`, whose
 * line is in no cache; and an address's unaligned bits, shifted up, exceed every slot.
 */
import { StampedCache } from '../cache.js';
import type { Access } from '../exceptions.js';
import type { Machine } from '../machine.js';
import {
  RECORD_WORDS,
  RecordField,
  RecordKind,
  type ReferenceLog,
  SKIPPED_SHIFT,
} from '../reference-log.js';
import { SITE_SHIFT } from './sites.js';
import { ARENA, Callee, Local, read, Word, write } from './variables.js';
import {
  call,
  type Code,
  get,
  i32,
  i64,
  jumpIf,
  load,
  NOTHING,
  seldom,
  set,
  store,
  tee,
  type Value,
  when,
} from './wasm.js';

/** An access's stamp is this many ticks after it starts. */
export const AFTER_WALK = 3;

export const TICKS = i32.wrap(get(Local.counts));
const [SLOT, CURSOR] = [Local.slot, Local.cursor].map(get);

const resultOf = (access: Access): number => (access === 'fetch' ? Local.fetched : Local.physical);

export interface Attempt {
  readonly access: Access;
  /** A constant, or a variable. */
  readonly address: Value;
  /** The bits of the address that must be zero. */
  readonly alignment: number;
  /** The ticks that `Local.counts` has yet to count. */
  readonly ticks: number;
  readonly site: number;
  /** The label to jump to if it cannot be done. */
  readonly orElse: string;
  /** How far it is from the last load or store, if in the same line it would need no other check. */
  readonly beside?: number;
}

/** Translates and times an access, and sets `Local.physical` or `Local.fetched`. */
function reach({ mmu, caches }: Machine, attempt: Attempt, needsAddress: boolean): Code {
  const { access, address, alignment, ticks, site, orElse, beside } = attempt;
  const result = resultOf(access);
  const { first, lineShift } = access === 'fetch' ? caches.instructions : caches.data;
  const hits = access === 'store' ? mmu.tlb.storable : mmu.tlb.loadable;
  const isKnown = typeof address === 'number';
  const frame = isKnown
    ? load.word(ARENA, hits.byteOffset + (address >>> mmu.pageShift) * 4)
    : load.word(hits, i32.shl(i32.shrU(address, mmu.pageShift), 2));
  const offset = isKnown ? address & mmu.offsetMask : i32.and(address, mmu.offsetMask);
  const stamp = i32.add(TICKS, ticks + AFTER_WALK);
  const slowly = call(Callee[access], address, stamp, (site << SITE_SHIFT) | alignment);
  const slowPath = jumpIf(seldom(i32.eqz(tee(result, slowly))), orElse);
  if (first === undefined) {
    const isUnusual = i32.or(i32.eqz(tee(Local.slot, frame)), i32.and(address, alignment));
    return when(seldom(isUnusual), slowPath, set(result, i32.add(SLOT, offset)));
  }
  if (!(first instanceof StampedCache)) return slowPath;
  if (beside !== undefined) {
    // That line is the most recent already, so its stamp can stay.
    const moved = tee(result, i32.add(get(result), beside));
    const inLine = i32.sub(i32.and(moved, 2 ** lineShift - 1), beside);
    return when(seldom(i32.geU(inLine, 2 ** lineShift)), slowPath);
  }
  // A fetch needs its physical address only for a log. A frame's address has no low bits to drop.
  const slot = tee(
    Local.slot,
    isKnown && !needsAddress
      ? load.halfU(
          first.slotOf.subarray((address & mmu.offsetMask) >> lineShift),
          i32.shrU(frame, lineShift - 1),
        )
      : load.halfU(
          first.slotOf,
          i32.shl(i32.shrU(tee(result, i32.add(frame, offset)), lineShift), 1),
        ),
  );
  const isUnusual =
    alignment === 0 ? i32.eqz(slot) : i32.leU(slot, i32.shl(address, Math.clz32(alignment)));
  return when(seldom(isUnusual), slowPath, store.word(first.stamps, SLOT, stamp));
}

/** Fills in one word of the log's next record. */
function note(log: ReferenceLog, field: number, value: Value): Code {
  return store.word({ byteOffset: log.words.byteOffset + 4 * field }, CURSOR, value);
}

/** Starts the next record, whatever will make it. */
export function noteSkipped(log: ReferenceLog | undefined, skipped: number, kind = 0): Code {
  return log ? note(log, RecordField.summary, kind | (skipped << SKIPPED_SHIFT)) : NOTHING;
}

/** `reach`, with a record. Without `skipped`, the record has been started. */
export function reachAndLog(
  machine: Machine,
  log: ReferenceLog | undefined,
  attempt: Attempt,
  skipped?: number,
): Code {
  if (!log) return reach(machine, attempt, attempt.access !== 'fetch');
  const { access, address, ticks } = attempt;
  return [
    skipped === undefined ? NOTHING : noteSkipped(log, skipped, RecordKind[access]),
    note(log, RecordField.address, address),
    note(log, RecordField.time, i32.sub(i32.add(TICKS, ticks), read(Word.deadline))),
    reach(machine, attempt, true),
    note(log, RecordField.physical, get(resultOf(access))),
    write(Word.cursor, tee(Local.cursor, i32.add(CURSOR, RECORD_WORDS * 4))),
  ];
}

/** Brings into variables the words that change all the time. */
export function resume(log: ReferenceLog | undefined): Code {
  return [
    set(Local.counts, load.pair(ARENA, Word.ticks * 4)),
    log ? set(Local.cursor, read(Word.cursor)) : NOTHING,
  ];
}

export const addCounts = (amount: Code): Code =>
  set(Local.counts, i64.add(get(Local.counts), amount));
