/** What an experiment may be asked for, and the refusals beyond that. */
import { PagewalkError } from '../../support/errors.js';
import { formatCount, plural } from '../../support/format.js';

export const MAX_TRACE_FRAMES = 2 ** 24;
/** For a policy that needs the future, whose trace is kept at 9 bytes a reference. */
export const MAX_KEPT_REFERENCES = 100_000_000;
/** Replays run side by side. These bound their frames, page tables and sets, added together. */
export const MAX_TOTAL_FRAMES = 2 ** 25;
export const MAX_TOTAL_PAGES = 2 ** 28;
export const MAX_TOTAL_SETS = 2 ** 17;
export const MAX_TABLE_REFERENCES = 500;
export const MAX_TABLE_FRAMES = 64;
export const MAX_TABLES = 64;

const FEWER_SIZES = 'ask for fewer sizes, as in --frames 100..5000:100 or --frames 1..4096:x2';

function usage(message: string): PagewalkError {
  return new PagewalkError('usage', message);
}

export function checkSizes(sizes: readonly number[], policies: number, ways?: number): void {
  const bad = sizes.find((size) => !Number.isInteger(size) || size < 1 || size > MAX_TRACE_FRAMES);
  if (bad !== undefined || sizes.length === 0) {
    throw usage(`frames must be whole numbers from 1 to ${formatCount(MAX_TRACE_FRAMES)}`);
  }
  const frames = policies * sizes.reduce((sum, size) => sum + size);
  if (frames > MAX_TOTAL_FRAMES) {
    const most = formatCount(MAX_TOTAL_FRAMES);
    throw usage(`these replays need more than ${most} frames in all; ${FEWER_SIZES}`);
  }
  if (ways === undefined || policies === 0) return;
  const uneven = sizes.find((size) => size % ways !== 0);
  if (uneven !== undefined) {
    throw usage(
      `${plural(uneven, 'frame')} cannot be divided into sets of ${ways} ways; ` +
        `give --frames multiples of ${ways}, as in ${ways}..${ways * 4}:${ways}`,
    );
  }
  if (frames / ways > MAX_TOTAL_SETS) {
    const most = formatCount(MAX_TOTAL_SETS);
    throw usage(`these replays need more than ${most} sets in all; use more ways or fewer frames`);
  }
}

export function checkKept(references: number): void {
  if (references <= MAX_KEPT_REFERENCES) return;
  const most = formatCount(MAX_KEPT_REFERENCES);
  throw usage(`min keeps the whole trace, up to ${most} references; leave min out`);
}

export function checkPages(replays: number, pages: number): void {
  if (replays * pages <= MAX_TOTAL_PAGES) return;
  const count = plural(replays, 'replay');
  throw usage(`the trace has too many pages for ${count} at once; ${FEWER_SIZES}`);
}

export function checkTables(references: number, frames: number, tables: number): void {
  const limits = [
    [references, MAX_TABLE_REFERENCES, 'references'],
    [frames, MAX_TABLE_FRAMES, 'frames'],
    [tables, MAX_TABLES, 'combinations of policy and size'],
  ] as const;
  for (const [count, most, what] of limits) {
    if (count <= most) continue;
    throw usage(`tables are drawn for at most ${most} ${what}, not ${formatCount(count)}`);
  }
}
