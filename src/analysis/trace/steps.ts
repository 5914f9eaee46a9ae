import { type Batch, WRITE } from './reference.js';
import type { Replay } from './replay.js';

export interface FrameState {
  readonly page: string;
  readonly used: boolean;
  readonly dirty: boolean;
}

/** One column of the textbook table: a reference, and memory just after it. */
export interface Step {
  readonly page: string;
  readonly write: boolean;
  readonly fault: boolean;
  /** The frame that holds the page. */
  readonly frame: number;
  readonly victim?: string;
  readonly writeBack: boolean;
  /** The frames that hold a page so far, from frame 0. */
  readonly frames: readonly FrameState[];
  readonly hand?: number;
}

export interface StepTable {
  readonly policy: string;
  readonly frames: number;
  /** Whether the policy has a hand or a timer, so that its use bits mean something. */
  readonly showsUse: boolean;
  readonly steps: readonly Step[];
}

/** Replays a short trace one reference at a time, noting every frame after each. */
export function recordSteps(
  policy: string,
  replay: Replay,
  batch: Batch,
  names: readonly string[],
): StepTable {
  const steps: Step[] = [];
  for (const [i, page] of batch.pages.entries()) {
    const { faults, writeBacks } = replay;
    replay.feed(batch, i, i + 1);
    const fault = replay.faults > faults;
    const frame = replay.pageIn.indexOf(page);
    steps.push({
      page: names[page],
      write: (batch.flags[i] & WRITE) !== 0,
      fault,
      frame,
      victim: fault ? steps.at(-1)?.frames[frame]?.page : undefined,
      writeBack: replay.writeBacks > writeBacks,
      frames: frameStates(replay, names),
      hand: replay.policy.hand,
    });
  }
  const showsUse = replay.policy.hand !== undefined || replay.policy.tick !== undefined;
  return { policy, frames: replay.count, showsUse, steps };
}

function frameStates(replay: Replay, names: readonly string[]): FrameState[] {
  return Array.from({ length: replay.filled }, (_, frame) => ({
    page: names[replay.pageIn[frame]],
    used: replay.used(frame),
    dirty: replay.dirty(frame),
  }));
}
