/** The variables of the function that fills the TLB, and what its parts ask of them. */
import { FRAME_SHIFT } from '../page-table-format.js';
import { RecordKind } from '../reference-log.js';
import { TlbFlag } from '../tlb.js';
import { type Code, get, i32, jumpIf, seldom } from './wasm.js';

export const FILL_VARIABLES = 13;

/** `WHERE` has a site's number above a `RecordKind`. `SLOT`, `WAY` and `SITE` are offsets in bytes. */
export const [
  ADDRESS,
  TIME,
  WHERE,
  PAGE,
  SLOT,
  OLD_PAGE,
  SITE,
  WAY,
  ENTRY,
  FLAGS,
  BASE,
  COST,
  BITS,
] = Array(FILL_VARIABLES).keys();

export const giveUpIf = (condition: Code): Code => jumpIf(seldom(condition), 'host');
export const entryHas = (bit: number): Code => i32.and(get(ENTRY), bit);
const KIND = i32.and(get(WHERE), 3);
export const IS_FETCH = i32.eq(KIND, RecordKind.fetch);
export const IS_STORE = i32.eq(KIND, RecordKind.store);
export const FRAME = i32.shrU(get(ENTRY), FRAME_SHIFT);
export const WRITE = TlbFlag.writable | TlbFlag.dirty;
