/**
 * How control passes between regions without the host. A region takes an entry, its address and a
 * depth, and returns the address at which the program is to go on, or `NOWHERE` if it gave up.
 *
 * The guest's jumps are tail calls, its calls are calls and its returns are returns, because the
 * host predicts those far better than the jumps of one shared loop. Any region may return at any
 * jump: a caller that does not get its own return address returns too.
 */
import type { Machine } from '../machine.js';
import type { ReferenceLog } from '../reference-log.js';
import { reachAndLog, resume, TICKS } from './accesses.js';
import { BLOCK_BITS, type Entries } from './entries.js';
import { ENTRY_SITE } from './sites.js';
import { ARENA, Local, LOCAL_TYPES, NOWHERE, read, Word, write } from './variables.js';
import {
  block,
  callByIndex,
  type Code,
  get,
  I32,
  i32,
  jumpIf,
  load,
  loop,
  returnWith,
  seldom,
  select,
  set,
  store,
  tee,
  type Value,
  type WasmFunction,
  when,
} from './wasm.js';

/** So many calls deep, every region returns, which bounds the host's stack. */
const DEEPEST = 128;

const [AT, TARGET, DEPTH] = [Local.at, Local.target, Local.depth].map(get);
const SAVE = store.pair(ARENA, Word.ticks * 4, get(Local.counts));

export const IS_LATE = i32.ge(TICKS, read(Word.deadline));

const orZero = (entry: Code): Code => select(tee(Local.at, entry), 0, i32.gt(get(Local.at), 0));

/** The entry for `Local.target` in a program of `length` words, or 0. */
function lookUp(start: Value, length: Value, entries: Value): Code {
  // Rotated, an unaligned address is out of range too. The word after the last is always 0.
  const word = tee(Local.at, i32.rotr(i32.sub(TARGET, start), 2));
  const within = select(word, length, i32.ltU(AT, length));
  return orZero(load.word(ARENA, i32.add(i32.shl(within, 2), entries)));
}

/** The code that joins one program's regions. */
export class Links {
  constructor(
    private readonly machine: Machine,
    private readonly log: ReferenceLog | undefined,
    private readonly entries: Entries,
  ) {}

  /**
   * The function around `run`, which starts at block `Local.at`. It may jump to 'give up', or to
   * 'leave' to return `Local.target`, or to 'go on' to continue there.
   */
  region(run: Code): WasmFunction {
    const start = [
      resume(this.log),
      when(seldom(i32.or(IS_LATE, i32.gt(DEPTH, DEEPEST))), returnWith(TARGET)),
      this.arrive(TARGET),
      set(Local.at, i32.and(AT, 2 ** BLOCK_BITS - 1)),
    ];
    const cannotArrive = write(Word.saved, TARGET);
    const givingUp = block('give up', block('cannot arrive', start, run), cannotArrive);
    const leaving = block('leave', givingUp, set(Local.target, NOWHERE));
    const body = [block('go on', leaving, SAVE, returnWith(TARGET)), this.goOn(TARGET)];
    return { parameters: 3, locals: LOCAL_TYPES, body };
  }

  /** Continues at a fixed address, or at `Local.target`. */
  goOn(target: Value): Code {
    return [SAVE, this.invoke(target, DEPTH, true)];
  }

  /** The same for a call, which comes back here once it has returned to `next`. */
  call(target: Value, next: number): Code {
    return [
      SAVE,
      set(Local.target, this.invoke(target, i32.add(DEPTH, 1), false)),
      // It held the entry, and `Loops` must find it 0.
      set(Local.at, 0),
      resume(this.log),
      jumpIf(seldom(i32.ne(TARGET, next)), 'leave'),
    ];
  }

  /** The first fetch after a jump from elsewhere. Its record in the log has been started. */
  arrive(address: Value): Code {
    const fetch = { access: 'fetch', address, alignment: 0, ticks: 0, site: ENTRY_SITE } as const;
    return reachAndLog(this.machine, this.log, { ...fetch, orElse: 'cannot arrive' });
  }

  private invoke(target: Value, depth: Code, isLast: boolean): Code {
    const { entries } = this;
    const { words, code } = entries;
    if (typeof target === 'number' && entries.at(target) > 0) {
      const entry = entries.at(target);
      return callByIndex(entry >> BLOCK_BITS, [entry, target, depth], isLast);
    }
    const index = typeof target === 'number' ? entries.indexOf(target) : -1;
    const entry =
      typeof target !== 'number'
        ? lookUp(code.start, words.length, words.byteOffset)
        : index < 0
          ? 0
          : orZero(load.word(words, 4 * index));
    return callByIndex(i32.shrU(AT, BLOCK_BITS), [tee(Local.at, entry), target, depth], isLast);
  }
}

/** The first function in the table, where an address with no entry leads. It tries every segment. */
export function elsewhere(): WasmFunction {
  const field = (index: number): Code =>
    load.word({ byteOffset: 4 * (Word.segments + index) }, get(Local.virtual));
  const search = loop(
    'next',
    when(i32.eqz(field(0)), returnWith(TARGET)),
    set(Local.at, lookUp(field(1), field(0), field(2))),
    set(Local.virtual, i32.add(get(Local.virtual), 12)),
    jumpIf(i32.eqz(AT), 'next'),
  );
  const body = [search, callByIndex(i32.shrU(AT, BLOCK_BITS), [AT, TARGET, DEPTH], true)];
  return { parameters: 3, locals: [I32], body };
}

/** Takes an address, and runs regions from there until the deadline, or until none has run. */
export function dispatcher(): WasmFunction {
  const [PC, BEFORE] = [0, 1];
  const run = loop(
    'next',
    set(BEFORE, read(Word.ticks)),
    set(PC, callByIndex(0, [0, get(PC), 0], false)),
    jumpIf(i32.or(read(Word.site), i32.eq(read(Word.ticks), get(BEFORE))), 'stop'),
    jumpIf(i32.lt(read(Word.ticks), read(Word.deadline)), 'next'),
  );
  return { parameters: 1, locals: [I32], body: [block('stop', run), get(PC)] };
}
