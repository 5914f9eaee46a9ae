import type { PolicyState } from '../../policies/policy.js';
import type { MemorySet } from './memory.js';
import { type Batch, WRITE } from './reference.js';
import type { Replay } from './replay.js';

export interface FrameState {
  readonly page: string;
  readonly used: boolean;
  readonly dirty: boolean;
}

/** A part of a policy's state, as text: a figure for each frame, a list of pages, or one value. */
export interface Shown {
  readonly label: string;
  readonly kind: 'frames' | 'list' | 'value';
  readonly items: readonly string[];
}

/** One column of the textbook table: a reference, and memory just after it. */
export interface Step {
  readonly page: string;
  readonly write: boolean;
  readonly fault: boolean;
  /** Whether the fault was a conflict miss, if memory has sets. */
  readonly conflict?: boolean;
  readonly tlbHit?: boolean;
  /** The frame that holds the page. */
  readonly frame: number;
  /** The pages that left memory. Only a policy whose size varies has more than one. */
  readonly victims: readonly string[];
  readonly writeBacks: number;
  /** By frame, up to the last that has held a page. */
  readonly frames: readonly (FrameState | undefined)[];
  /** The frame under the hand of each set. */
  readonly hands: readonly number[];
  readonly state: readonly Shown[];
}

export interface StepTable {
  readonly policy: string;
  /** The most that were in use, if the size varies. */
  readonly frames: number;
  readonly sizeVaries: boolean;
  /** The frames of each set. */
  readonly ways: number;
  /** Whether the policy has a hand or a timer, so that its use bits mean something. */
  readonly showsUse: boolean;
  /** Memory before the first reference, if pages were resident. */
  readonly start?: Pick<Step, 'frames' | 'hands' | 'state'>;
  readonly steps: readonly Step[];
}

/** Notes memory between references. */
class Recorder {
  /** The page in each row of the table. Rows are frames, unless the size varies. */
  rows: (number | undefined)[] = [];

  constructor(
    private readonly replay: Replay,
    private readonly names: readonly string[],
  ) {}

  snapshot(): Pick<Step, 'frames' | 'hands' | 'state' | 'victims'> {
    const { memory, sets } = this.replay;
    const frameOf = (page: number): number => memory.frameOf[page] - 1;
    const left = this.rows.filter((page) => page !== undefined && frameOf(page) < 0) as number[];
    this.rows = this.nextRows();
    const frames = Array.from(this.rows, (page) =>
      page === undefined
        ? undefined
        : {
            page: this.names[page],
            used: memory.useBits[frameOf(page)] === 1,
            dirty: memory.dirtyBits[frameOf(page)] === 1,
          },
    );
    return {
      victims: left.map((page) => this.names[page]),
      frames,
      hands: sets.flatMap(({ policy, first }) =>
        policy.hand === undefined ? [] : first + policy.hand,
      ),
      state: this.state(),
    };
  }

  /** When the size varies, a new page takes the first empty row, as it would on paper. */
  private nextRows(): (number | undefined)[] {
    const { frameOf, definition } = this.replay.memory;
    const rows = this.rows.map((page) => (page !== undefined && frameOf[page] ? page : undefined));
    for (let page = 0; page < this.names.length; page++) {
      if (!frameOf[page] || rows.includes(page)) continue;
      const empty = rows.includes(undefined) ? rows.indexOf(undefined) : rows.length;
      rows[definition.sizeVaries ? empty : frameOf[page] - 1] = page;
    }
    return rows;
  }

  private state(): Shown[] {
    const { sets } = this.replay;
    const states = sets.map(({ policy }) => policy.state?.() ?? {});
    const perFrame = Object.keys(states[0].perFrame ?? {}).map((label): Shown => {
      const items = Array.from(this.rows, (page) => {
        if (page === undefined) return '';
        const frame = this.replay.memory.frameOf[page] - 1;
        const set = Math.floor(frame / sets[0].count);
        return String(states[set].perFrame?.[label]?.(frame - sets[set].first) ?? '');
      });
      return { label, kind: 'frames', items };
    });
    const others = sets.flatMap((set, i) =>
      this.orders(set, states[i]).map((shown) =>
        sets.length > 1 ? { ...shown, label: `Set ${i}: ${shown.label}` } : shown,
      ),
    );
    return [...perFrame, ...others];
  }

  private orders(set: MemorySet, { hands, lists, remembered, values }: PolicyState): Shown[] {
    const name = (page: number): string => this.names[page] ?? '?';
    const each = <T>(
      parts: Readonly<Record<string, T>> | undefined,
      kind: Shown['kind'],
      items: (part: T) => string[],
    ): Shown[] =>
      Object.entries(parts ?? {}).map(([label, part]) => ({ label, kind, items: items(part) }));
    return [
      ...each(hands, 'value', (frame) => [String(set.first + frame)]),
      ...each(lists, 'list', (frames) => frames.map((frame) => name(set.page(frame)))),
      ...each(remembered, 'list', (pages) => pages.map(name)),
      ...each(values, 'value', (value) => [String(value)]),
    ];
  }
}

/** Replays a short trace one reference at a time. `workingSet` is its size after each. */
export function recordSteps(
  policy: string,
  replay: Replay,
  batch: Batch,
  names: readonly string[],
  workingSet?: readonly number[],
): StepTable {
  const { memory, sets } = replay;
  const recorder = new Recorder(replay, names);
  const start = memory.resident > 0 ? recorder.snapshot() : undefined;
  const steps = Array.from(batch.pages, (page, i): Step => {
    const before = replay.counts();
    replay.feed(batch, i, i + 1);
    const after = replay.counts();
    const rose = (count: 'conflictMisses' | 'tlbHits'): boolean | undefined =>
      after[count] === undefined ? undefined : after[count] !== before[count];
    const snapshot = recorder.snapshot();
    const sizes: Shown[] = workingSet
      ? [{ label: 'Working set', kind: 'value', items: [String(workingSet[i])] }]
      : [];
    return {
      page: names[page],
      write: (batch.flags[i] & WRITE) !== 0,
      fault: after.faults > before.faults,
      conflict: rose('conflictMisses'),
      tlbHit: rose('tlbHits'),
      frame: recorder.rows.indexOf(page),
      writeBacks: after.writeBacks - before.writeBacks,
      ...snapshot,
      state: [...snapshot.state, ...sizes],
    };
  });
  const sizeVaries = memory.definition.sizeVaries === true;
  const { hand, tick } = sets[0].policy;
  const frames = sizeVaries ? recorder.rows.length : memory.count;
  const ways = Math.min(sets[0].count, frames);
  const showsUse = hand !== undefined || tick !== undefined;
  return { policy, frames, sizeVaries, ways, showsUse, start, steps };
}
