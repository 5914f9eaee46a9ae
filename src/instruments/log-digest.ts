/**
 * Tuned: a log has thousands of references to a few pages, and most readers need only a line for
 * each page. WebAssembly makes the lines. No mapping changes while a log is written.
 */
import {
  MOST_RECORDS,
  RECORD_WORDS,
  RecordField,
  RecordKind,
  type ReferenceLog,
  SKIPPED_BITS,
  SKIPPED_SHIFT,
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
  set,
  store,
  tee,
  type Value,
  when,
} from '../machine/translator/wasm.js';

export type Kind = (typeof RecordKind)['fetch' | 'load' | 'store'];

/** The words of a line. `counts` and `lasts` are by kind, and a record is its offset in bytes. */
const Field = { counts: 0, page: 3, lasts: 4, first: 7 } as const;
const LINE_WORDS = 8;
const RECORD_BYTES = 4 * RECORD_WORDS;
/** These hold offsets in bytes too, but for `SUMMARY` and `SKIPPED`. `END` is the parameter. */
const [END, RECORD, SUMMARY, SKIPPED, PAGE, LINE, CODE, NEWEST] = Array(8).keys();

/** The pages of one log. Each has a line, numbered from 0 in the order of their first references. */
export class LogDigest {
  lines = 0;
  /** By page: the offset of its line, or 0. */
  private readonly lineOf: Int32Array;
  /** The lines, after one that is not used. */
  private readonly table: Int32Array;
  private readonly scan: HostFunction;

  constructor(readonly log: ReferenceLog) {
    const { arena, pageShift } = log;
    this.lineOf = arena.take(Int32Array, 2 ** (32 - pageShift));
    this.table = arena.take(Int32Array, LINE_WORDS * MOST_RECORDS);
    const scan = { parameters: 1, locals: Array(NEWEST).fill(I32), body: this.scanning() };
    [this.scan] = instantiate(arena, { functions: [] }, [scan]);
  }

  /** Reads the log as it now is. */
  refresh(): void {
    for (let line = 0; line < this.lines; line++) this.lineOf[this.at(line, Field.page) >> 2] = 0;
    this.lines = this.scan((this.log.length - 1) * RECORD_BYTES) / (4 * LINE_WORDS);
  }

  /** The record of a line's first reference. */
  first(line: number): number {
    return this.at(line, Field.first) / RECORD_BYTES;
  }

  count(line: number, kind: Kind): number {
    return this.at(line, Field.counts + kind);
  }

  total(line: number): number {
    const { fetch, load, store } = RecordKind;
    return this.count(line, fetch) + this.count(line, load) + this.count(line, store);
  }

  /** The record of a line's last reference of a kind, or -1. */
  last(line: number, kind: Kind): number {
    return this.count(line, kind) > 0 ? this.at(line, Field.lasts + kind) / RECORD_BYTES : -1;
  }

  /** The lines, in the order of their last references. */
  byLastUse(): number[] {
    const times = Array.from({ length: this.lines }, (_, line) => this.lastUse(line));
    return [...times.keys()].sort((a, b) => times[a] - times[b]);
  }

  private at(line: number, field: number): number {
    return this.table[(line + 1) * LINE_WORDS + field];
  }

  /** Twice a record's number, or one less for a fetch that was skipped before it. */
  private lastUse(line: number): number {
    const { log } = this;
    const fetch = this.last(line, RecordKind.fetch);
    let time = 2 * fetch;
    for (let record = fetch + 1; fetch >= 0 && record < log.length; record++) {
      if (log.skipped(record) > 0) time = 2 * record - 1;
      if (log.kind(record) === RecordKind.fetch) break;
    }
    const data = Math.max(this.last(line, RecordKind.load), this.last(line, RecordKind.store));
    return Math.max(time, 2 * data);
  }

  private scanning(): Code {
    const { log, lineOf, table } = this;
    const read = (word: number): Code => load.word(log.words.subarray(word), get(RECORD));
    const put = (field: number, line: number, value: Value): Code =>
      store.word(table.subarray(field), get(line), value);
    const count = (line: number, more: Value): Code =>
      put(Field.counts, line, i32.add(load.word(table, get(line)), more));
    const newLine = [
      store.word(lineOf, get(PAGE), tee(LINE, tee(NEWEST, i32.add(get(NEWEST), 4 * LINE_WORDS)))),
      [0, 1, 2].map((kind) => put(Field.counts + kind, LINE, 0)),
      put(Field.page, LINE, get(PAGE)),
      put(Field.first, LINE, get(RECORD)),
    ];
    const addSkipped = set(
      SKIPPED,
      i32.add(get(SKIPPED), i32.and(tee(SUMMARY, read(RecordField.summary)), SKIPPED_BITS)),
    );
    // Skipped fetches are added up until the code's page changes.
    const endCode = [count(CODE, i32.shrU(get(SKIPPED), SKIPPED_SHIFT)), set(SKIPPED, 0)];
    const kind = i32.and(get(SUMMARY), 3);
    const next = loop(
      'next',
      addSkipped,
      set(PAGE, i32.shl(i32.shrU(read(RecordField.address), log.pageShift), 2)),
      when(seldom(i32.eqz(tee(LINE, load.word(lineOf, get(PAGE))))), newLine),
      when(seldom(i32.and(i32.eqz(kind), i32.ne(get(LINE), get(CODE)))), [
        endCode,
        set(CODE, get(LINE)),
      ]),
      set(LINE, i32.add(get(LINE), i32.shl(kind, 2))),
      count(LINE, 1),
      put(Field.lasts, LINE, get(RECORD)),
      jumpIf(i32.ne(tee(RECORD, i32.add(get(RECORD), RECORD_BYTES)), get(END)), 'next'),
    );
    return [next, addSkipped, endCode, get(NEWEST)];
  }
}
