/** The core map, at the detail that a clock face has room for. */
import { handsOf, identify } from '../../debugger/inspect/tables.js';
import type { Kernel } from '../../kernel/kernel.js';
import type { FrameState } from '../../kernel/records/page.js';
import { type Owner, ownerOf } from './owners.js';

/** With more frames than this, a sector stands for several. */
const MOST_SECTORS = 128;
const MOST_HANDS = 16;
/** A face that leaves out free frames has this many, or twice as many, and so on. */
const FEWEST_SHOWN = 32;

/** Some neighbouring frames, and how many of them hold a page, are used and are dirty. */
export interface Sector {
  readonly first: number;
  readonly frames: number;
  held: number;
  used: number;
  dirty: number;
  readonly owners: Map<Owner, number>;
  /** Whether the process in view has a page here. */
  isInView: boolean;
  /** These describe a sector of one frame. */
  state?: FrameState;
  page?: string;
  name?: string;
  pids?: string;
}

export interface ClockFace {
  /** How many are on the face. Any after those are free. */
  readonly frames: number;
  readonly allFrames: number;
  readonly sectors: readonly Sector[];
  readonly hands: readonly number[];
  /** The frame that the moment is about. */
  readonly focus?: number;
}

/** A small program in a large memory would be a sliver of the whole. Frames fill in order. */
function framesToShow({ config, coreMap }: Kernel, hands: readonly number[]): number {
  const last = Math.max(coreMap.frames.length - 1, ...hands);
  let shown = FEWEST_SHOWN;
  while (shown <= last) shown *= 2;
  return 2 * shown < config.frames ? shown : config.frames;
}

export function clockFace(kernel: Kernel, pid: number, focus: number | undefined): ClockFace {
  const { bits, config, coreMap } = kernel;
  const hands = handsOf(kernel).slice(0, MOST_HANDS);
  const shown = framesToShow(kernel, hands);
  const size = Math.ceil(shown / MOST_SECTORS);
  const sectors = Array.from({ length: Math.ceil(shown / size) }, (_, i): Sector => {
    const first = i * size;
    const frames = Math.min(size, shown - first);
    return { first, frames, held: 0, used: 0, dirty: 0, owners: new Map(), isInView: false };
  });
  for (const frame of coreMap.frames) {
    const sector = sectors[Math.floor(frame.number / size)];
    if (size === 1) sector.state = frame.state;
    if (!frame.page) continue;
    if (size === 1) [sector.page, sector.name, sector.pids] = identify(kernel, frame.page);
    const owner = ownerOf(frame.page);
    sector.owners.set(owner, (sector.owners.get(owner) ?? 0) + 1);
    sector.isInView ||= frame.page.mappings.some(({ space }) => space.pid === pid);
    sector.held++;
    if (bits.isUsed(frame)) sector.used++;
    if (bits.isDirty(frame)) sector.dirty++;
  }
  return {
    frames: shown,
    allFrames: config.frames,
    sectors,
    hands,
    // Pinned code is in a frame that is not on the face.
    focus: focus !== undefined && focus < shown ? focus : undefined,
  };
}
