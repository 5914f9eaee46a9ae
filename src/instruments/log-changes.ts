/** Tuned: where a log's references go from one paged frame to another, found by WebAssembly. */
import { MEMORY_START } from '../machine/arena.js';
import {
  MOST_RECORDS,
  RECORD_WORDS,
  RecordField,
  type ReferenceLog,
  SKIPPED_BITS,
} from '../machine/reference-log.js';
import { type HostFunction, instantiate } from '../machine/translator/module.js';
import {
  type Code,
  get,
  I32,
  i32,
  jumpIf,
  load,
  loop,
  seldom,
  select,
  set,
  store,
  tee,
  type Value,
  when,
} from '../machine/translator/wasm.js';

/** A frame, and the first and last changes to it. A log's changes are numbered from 1. */
export interface Visit {
  readonly frame: number;
  readonly first: number;
  readonly last: number;
}

/** The variables hold offsets in bytes. `END` is the parameter, and `CHANGE` is a word ahead. */
const [END, RECORD, SUMMARY, CODE, OWN, FRAME, LAST, CHANGE, BEFORE, LISTED] = Array(10).keys();

export class LogChanges {
  /** By change: how many later the next to the same frame is. It means nothing at a frame's last. */
  readonly gaps: Int32Array;
  /** By frame: its latest change, or 0. The word after the last stands for all pinned frames. */
  private readonly latest: Int32Array;
  /** Each frame and its first change, in that order. */
  private readonly firsts: Int32Array;
  private readonly scan: HostFunction;

  /** Frames from `paged` up are pinned, and references to them do not count. */
  constructor(
    private readonly log: ReferenceLog,
    private readonly paged: number,
  ) {
    const { arena } = log;
    const gaps = arena.take(Int32Array, 2 * MOST_RECORDS + 2);
    this.gaps = gaps.subarray(1);
    this.latest = arena.take(Int32Array, paged + 1);
    this.firsts = arena.take(Int32Array, 2 * MOST_RECORDS);
    const scan = { parameters: 1, locals: Array(LISTED).fill(I32), body: this.scanning(gaps) };
    [this.scan] = instantiate(arena, { functions: [] }, [scan]);
  }

  /** The frames of the log as it now is, in the order of their first references. */
  visits(): Visit[] {
    const { log, latest, firsts } = this;
    const count = this.scan((log.length - 1) * RECORD_WORDS * 4) / 8;
    return Array.from({ length: count }, (_, index) => {
      const frame = firsts[2 * index] / 4;
      const last = latest[frame] / 4 - 1;
      latest[frame] = 0;
      return { frame, first: firsts[2 * index + 1] / 4 - 1, last };
    });
  }

  /** It has no branch that the host could mispredict: to stay in a frame is a change of length 0. */
  private scanning(gaps: Int32Array): Code {
    const { log, latest, firsts } = this;
    const pinned = 4 * this.paged;
    const field = (word: number): Code => load.word(log.words.subarray(word), get(RECORD));
    const goTo = (frame: number, counts: Value): Code => [
      set(FRAME, select(get(frame), get(LAST), i32.and(counts, i32.ltU(get(frame), pinned)))),
      set(CHANGE, i32.add(get(CHANGE), i32.shl(i32.ne(get(FRAME), get(LAST)), 2))),
      when(seldom(i32.eqz(tee(BEFORE, load.word(latest, tee(LAST, get(FRAME)))))), [
        store.word(firsts, get(LISTED), get(FRAME)),
        store.word(firsts.subarray(1), get(LISTED), get(CHANGE)),
        set(LISTED, i32.add(get(LISTED), 8)),
      ]),
      store.word(gaps, get(BEFORE), i32.shrU(i32.sub(get(CHANGE), get(BEFORE)), 2)),
      store.word(latest, get(FRAME), get(CHANGE)),
    ];
    const skippedFetches = goTo(
      CODE,
      i32.ne(i32.and(tee(SUMMARY, field(RecordField.summary)), SKIPPED_BITS), 0),
    );
    const physical = i32.sub(field(RecordField.physical), MEMORY_START);
    return [
      store.word(latest, tee(LAST, tee(CODE, pinned)), tee(CHANGE, 4)),
      loop(
        'next',
        skippedFetches,
        set(OWN, i32.shl(i32.shrU(physical, log.pageShift), 2)),
        set(CODE, select(get(CODE), get(OWN), i32.and(get(SUMMARY), 3))),
        goTo(OWN, 1),
        jumpIf(i32.ne(tee(RECORD, i32.add(get(RECORD), RECORD_WORDS * 4)), get(END)), 'next'),
      ),
      skippedFetches,
      get(LISTED),
    ];
  }
}
