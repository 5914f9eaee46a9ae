/** `CachePath.search` and `Cache.touch` again, as WebAssembly with the geometry compiled in. */
import type { Cache } from '../cache.js';
import type { CachePath } from '../memory-hierarchy.js';
import {
  type Code,
  f64,
  get,
  I32,
  i32,
  load,
  returnWith,
  set,
  store,
  type WasmFunction,
  when,
} from './wasm.js';

const [LINE, SET, FIRST, WAY, NEWEST, NEXT, BEFORE, AFTER] = [0, 1, 2, 3, 4, 5, 6, 7];

/** Takes a line's number, and returns the cycles beyond `usualLatency`. */
export function cacheSearch(path: CachePath): WasmFunction {
  const usual = path.usualLatency;
  const body = [
    path.levels.map((cache) => touch(cache, returnWith(cache.latency - usual))),
    store.byte(path.fetched, get(LINE), 1),
    returnWith(path.memoryLatency - usual),
  ];
  return { parameters: 1, locals: Array(AFTER).fill(I32), body };
}

/** The offset in `older` or `newer` of the way in a variable. */
const link = (way: number): Code => i32.shl(i32.add(get(FIRST), get(way)), 1);

function touch(cache: Cache, onHit: Code): Code {
  const { lastWay, recent, newest, tags, newer, missCount } = cache;
  const line = get(LINE);
  const tag = i32.shl(i32.add(get(FIRST), get(WAY)), 2);
  const makeNewest = store.half(newest, i32.shl(get(SET), 1), get(WAY));
  return [
    set(SET, i32.and(line, cache.setMask)),
    set(FIRST, i32.mul(get(SET), cache.ways)),
    set(NEWEST, load.halfU(newest, i32.shl(get(SET), 1))),
    set(NEXT, load.halfU(newer, link(NEWEST))),
    set(WAY, load.halfU(lastWay, i32.shl(line, 1))),
    store.word(recent, i32.shl(get(SET), 2), line),
    when(i32.eq(load.word(tags, tag), line), [
      when(i32.and(i32.ne(get(WAY), get(NEWEST)), i32.ne(get(WAY), get(NEXT))), relink(cache)),
      makeNewest,
      onHit,
    ]),
    store.double(missCount, 0, f64.add(load.double(missCount, 0), f64.fromI32(1))),
    set(WAY, get(NEXT)),
    store.word(tags, tag, line),
    store.half(lastWay, i32.shl(line, 1), get(WAY)),
    makeNewest,
  ];
}

/** Moves the way to between the newest and the next. */
function relink({ older, newer }: Cache): Code {
  const join = (first: number, second: number): Code => [
    store.half(newer, link(first), get(second)),
    store.half(older, link(second), get(first)),
  ];
  return [
    set(BEFORE, load.halfU(older, link(WAY))),
    set(AFTER, load.halfU(newer, link(WAY))),
    join(BEFORE, AFTER),
    join(NEWEST, WAY),
    join(WAY, NEXT),
  ];
}
