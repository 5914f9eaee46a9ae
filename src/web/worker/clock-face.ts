/** The core map, at the detail that a clock face has room for. */
import { handsOf, identify } from '../../debugger/inspect/tables.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { FrameState } from '../../kernel/records/page.js';

/** With more frames than this, a sector stands for several. */
const MOST_SECTORS = 128;
const MOST_HANDS = 16;

/** Some neighbouring frames, and how many of them hold a page, are used and are dirty. */
export interface Sector {
  readonly first: number;
  readonly frames: number;
  held: number;
  used: number;
  dirty: number;
  /** These describe a sector of one frame. */
  state?: FrameState;
  page?: string;
  name?: string;
  pids?: string;
}

export interface ClockFace {
  readonly frames: number;
  readonly sectors: readonly Sector[];
  readonly hands: readonly number[];
  /** The frame that the moment is about. */
  readonly focus?: number;
}

export function clockFace(kernel: Kernel, focus: number | undefined): ClockFace {
  const { bits, config, coreMap } = kernel;
  const size = Math.ceil(config.frames / MOST_SECTORS);
  const sectors = Array.from({ length: Math.ceil(config.frames / size) }, (_, i): Sector => {
    const first = i * size;
    return { first, frames: Math.min(size, config.frames - first), held: 0, used: 0, dirty: 0 };
  });
  for (const frame of coreMap.frames) {
    const sector = sectors[Math.floor(frame.number / size)];
    if (size === 1) sector.state = frame.state;
    if (!frame.page) continue;
    if (size === 1) [sector.page, sector.name, sector.pids] = identify(kernel, frame.page);
    sector.held++;
    if (bits.isUsed(frame)) sector.used++;
    if (bits.isDirty(frame)) sector.dirty++;
  }
  return {
    frames: config.frames,
    sectors,
    hands: handsOf(kernel).slice(0, MOST_HANDS),
    // Pinned code is in a frame that is not on the face.
    focus: focus !== undefined && focus < config.frames ? focus : undefined,
  };
}
