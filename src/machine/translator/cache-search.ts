/**
 * `CachePath.access` again, as WebAssembly with the geometry compiled in. For the usual numbers of
 * ways it compares and moves four tags at a time.
 */
import { type Arena, MEMORY_START } from '../arena.js';
import { type Cache, FIRST_SLOT, StampedCache } from '../cache.js';
import type { CachePath } from '../memory-hierarchy.js';
import {
  block,
  type Code,
  f64,
  get,
  I32,
  i32,
  jump,
  jumpIf,
  lanes,
  load,
  loop,
  select,
  set,
  store,
  V128,
  type Value,
  tee,
  when,
} from './wasm.js';

const LANES = 4;
const MOST_GROUPS = 4;
/**
 * The variables of any function that searches. The first three are its parameters, of which only
 * `TIME` is read here. `FOUND` is 0 after a miss. `WANTED` has the line in every lane, and the
 * set's tags follow it.
 */
export const [ADDRESS, TIME, SITE, PHYSICAL, EXTRA] = Array(5).keys();
const [LINE, OFFSET, LIMIT, TAG, CARRIED, FOUND, LEAST, WANTED] = [...Array(13).keys()].slice(5);
export const SEARCH_LOCALS = [
  ...Array(FOUND - SITE).fill(I32),
  ...Array(2 + MOST_GROUPS).fill(V128),
];

/** 33 words of ones and then zeros, so that a mask for the first ways of a set is a slice of it. */
export function makeMasks(arena: Arena): Int32Array {
  return arena.take(Int32Array, 33 + LANES * MOST_GROUPS).fill(-1, 0, 33);
}

/**
 * Looks for the arena's address `PHYSICAL`, and leaves in `EXTRA` the cycles beyond the path's usual
 * latency. `TIME` is the stamp for the first level.
 */
export function cacheSearch(path: CachePath, masks: Int32Array): Code {
  const beyond = (latency: number): number => latency - path.usualLatency;
  const fromMemory = beyond(path.memoryLatency);
  const levels = path.levels.map((cache, level) => {
    const { ways, setMask, latency } = cache;
    const { find, afterEither, afterMiss } = touch(cache, masks);
    // The last level does not branch, because the host could seldom predict it.
    const end =
      level === path.levels.length - 1
        ? [
            afterEither,
            countMisses(cache, i32.eqz(get(FOUND))),
            store.byte(path.fetched, get(LINE), 1),
            set(EXTRA, select(beyond(latency), fromMemory, get(FOUND))),
          ]
        : [
            when(get(FOUND), [afterEither, set(EXTRA, beyond(latency)), jump('found')]),
            afterMiss,
            countMisses(cache, 1),
          ];
    return [set(OFFSET, i32.mul(i32.and(get(LINE), setMask), ways * 4)), find, end];
  });
  const line = i32.shrU(i32.sub(get(PHYSICAL), MEMORY_START), path.lineShift);
  return block('found', set(WANTED, lanes.splat(tee(LINE, line))), levels);
}

function countMisses({ missCount }: Cache, count: Value): Code {
  return store.double(missCount, 0, f64.add(load.double(missCount, 0), f64.fromI32(count)));
}

/** `Cache.touch` for the set at `OFFSET`, in two halves. `afterMiss` is the quicker second half. */
type Touch = Record<'find' | 'afterEither' | 'afterMiss', Code>;

const fitsLanes = ({ ways }: Cache): boolean => ways % LANES === 0 && ways <= LANES * MOST_GROUPS;

function touch(cache: Cache, masks: Int32Array): Touch {
  if (cache instanceof StampedCache) return byStamps(cache);
  return fitsLanes(cache) ? inLanes(cache, masks) : oneByOne(cache);
}

function byStamps(cache: StampedCache): Touch {
  const { tags, stamps, slotOf, lineBias } = cache;
  // An empty way's tag is -1, so this counts from one line lower.
  const byLine = slotOf.subarray(lineBias - 1);
  const entry = (line: Code): Code => i32.shl(i32.add(line, 1), 1);
  const replace = [
    fitsLanes(cache) ? oldestInLanes(cache) : oldestOneByOne(cache),
    store.half(byLine, entry(load.word(tags, get(OFFSET))), 0),
    store.half(byLine, entry(get(LINE)), i32.add(get(OFFSET), FIRST_SLOT * 4)),
    store.word(tags, get(OFFSET), get(LINE)),
    store.word(stamps.subarray(FIRST_SLOT), get(OFFSET), get(TIME)),
  ];
  return {
    find: set(FOUND, load.halfU(byLine, entry(get(LINE)))),
    afterEither: when(get(FOUND), store.word(stamps, get(FOUND), get(TIME)), replace),
    afterMiss: replace,
  };
}

/** These two move `OFFSET` on to the way with the earliest stamp. */
function oldestOneByOne({ stamps, ways }: StampedCache): Code {
  const stamp = (local: number): Code => load.word(stamps.subarray(FIRST_SLOT), get(local));
  return [
    set(LIMIT, i32.add(tee(TAG, get(OFFSET)), ways * 4)),
    loop(
      'next way',
      set(OFFSET, select(get(TAG), get(OFFSET), i32.lt(stamp(TAG), stamp(OFFSET)))),
      jumpIf(i32.ne(tee(TAG, i32.add(get(TAG), 4)), get(LIMIT)), 'next way'),
    ),
  ];
}

function oldestInLanes({ stamps, ways }: StampedCache): Code {
  const groups = Array.from({ length: ways / LANES }, (_, group) => WANTED + 1 + group);
  const least = get(LEAST);
  const read = (local: number, group: number): Code =>
    tee(local, load.lanes(stamps.subarray(FIRST_SLOT + group * LANES), get(OFFSET)));
  const matches = groups
    .map((local, group) => i32.shl(lanes.signs(lanes.eq(get(local), least)), group * LANES))
    .reduce((a, b) => i32.or(a, b));
  return [
    set(
      LEAST,
      groups.map(read).reduce((a, b) => lanes.min(a, b)),
    ),
    set(LEAST, lanes.min(least, lanes.swapHalves(least, least))),
    set(LEAST, lanes.min(least, lanes.swapNeighbours(least, least))),
    set(OFFSET, i32.add(get(OFFSET), i32.shl(i32.ctz(matches), 2))),
  ];
}

function oneByOne({ tags, ways }: Cache): Touch {
  const step = [
    set(TAG, load.word(tags, get(OFFSET))),
    store.word(tags, get(OFFSET), get(CARRIED)),
    set(CARRIED, get(TAG)),
    set(FOUND, i32.eq(get(TAG), get(LINE))),
    set(OFFSET, i32.add(get(OFFSET), 4)),
    when(i32.and(i32.eqz(get(FOUND)), i32.ne(get(OFFSET), get(LIMIT))), jump('next way')),
  ];
  const find = [
    set(CARRIED, get(LINE)),
    set(LIMIT, i32.add(get(OFFSET), ways * 4)),
    loop('next way', step),
  ];
  return { find, afterEither: [], afterMiss: [] };
}

/** `FOUND` has a bit for each way. The ways up to the first that is set slide back by one. */
function inLanes({ tags, ways }: Cache, masks: Int32Array): Touch {
  const groups = Array.from({ length: ways / LANES }, (_, group) => {
    const local = WANTED + 1 + group;
    const [part, mask] = [tags, masks].map((array) => array.subarray(group * LANES));
    const slid = lanes.slide(get(local - 1), get(local));
    const merged = lanes.select(slid, get(local), load.lanes(mask, get(LIMIT)));
    return {
      read: set(local, load.lanes(part, get(OFFSET))),
      matches: i32.shl(lanes.signs(lanes.eq(get(local), get(WANTED))), group * LANES),
      slideSome: store.lanes(part, get(OFFSET), merged),
      slideAll: store.lanes(part, get(OFFSET), slid),
    };
  });
  const matches = groups.map((group) => group.matches).reduce((a, b) => i32.or(a, b));
  return {
    find: [groups.map(({ read }) => read), set(FOUND, matches)],
    afterEither: [
      set(LIMIT, i32.shl(i32.sub(32, i32.ctz(get(FOUND))), 2)),
      groups.map(({ slideSome }) => slideSome),
    ],
    afterMiss: groups.map(({ slideAll }) => slideAll),
  };
}
