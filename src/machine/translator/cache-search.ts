/**
 * `CachePath.access` again, as WebAssembly with the geometry compiled in. For the usual numbers of
 * ways it compares and moves four tags at a time.
 */
import type { Arena } from '../arena.js';
import type { Cache } from '../cache.js';
import type { CachePath } from '../memory-hierarchy.js';
import {
  type Code,
  f64,
  get,
  I32,
  i32,
  jump,
  lanes,
  load,
  loop,
  returnWith,
  select,
  set,
  store,
  V128,
  type Value,
  type WasmFunction,
  when,
} from './wasm.js';

const LANES = 4;
const MOST_GROUPS = 4;
/** `FOUND` is 0 after a miss. `WANTED` has the line in every lane, and the set's tags follow it. */
const [LINE, OFFSET, LIMIT, TAG, CARRIED, FOUND, WANTED] = Array(7).keys();
const LOCALS = [...Array(FOUND).fill(I32), ...Array(1 + MOST_GROUPS).fill(V128)];

/** 33 words of ones and then zeros, so that a mask for the first ways of a set is a slice of it. */
export function makeMasks(arena: Arena): Int32Array {
  return arena.take(Int32Array, 33 + LANES * MOST_GROUPS).fill(-1, 0, 33);
}

/** Takes a line's number, and returns the cycles beyond the path's usual latency. */
export function cacheSearch(path: CachePath, masks: Int32Array): WasmFunction {
  const beyond = (latency: number): number => latency - path.usualLatency;
  const fromMemory = beyond(path.memoryLatency);
  const levels = path.levels.map((cache, level) => {
    const { ways, setMask, latency } = cache;
    const fitsLanes = ways % LANES === 0 && ways <= LANES * MOST_GROUPS;
    const { find, afterEither, afterMiss } = fitsLanes ? inLanes(cache, masks) : oneByOne(cache);
    // The last level does not branch, because the host could seldom predict it.
    const end =
      level === path.levels.length - 1
        ? [
            afterEither,
            countMisses(cache, i32.eqz(get(FOUND))),
            store.byte(path.fetched, get(LINE), 1),
            returnWith(select(beyond(latency), fromMemory, get(FOUND))),
          ]
        : [
            when(get(FOUND), [afterEither, returnWith(beyond(latency))]),
            afterMiss,
            countMisses(cache, 1),
          ];
    return [set(OFFSET, i32.mul(i32.and(get(LINE), setMask), ways * 4)), find, end];
  });
  const body = [set(WANTED, lanes.splat(get(LINE))), levels, returnWith(fromMemory)];
  return { parameters: 1, locals: LOCALS, body };
}

function countMisses({ missCount }: Cache, count: Value): Code {
  return store.double(missCount, 0, f64.add(load.double(missCount, 0), f64.fromI32(count)));
}

/** `Cache.touch` for the set at `OFFSET`, in two halves. `afterMiss` is the quicker second half. */
type Touch = Record<'find' | 'afterEither' | 'afterMiss', Code>;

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
